"""The subcommands. A function `run_NAME` turns the parsed flags into an Output."""
