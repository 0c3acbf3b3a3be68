"""Qt views. They emit jobs and show state; none of them holds a port."""
