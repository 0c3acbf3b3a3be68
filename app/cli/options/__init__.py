"""The options of each group of commands. Nothing here imports the code that runs a command."""
