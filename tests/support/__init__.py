"""Parts shared by tests and benchmarks."""
