"""Making sense of captured traffic, for any family."""
