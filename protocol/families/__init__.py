"""One folder for each family of terminals, what they all build on, and their list."""
