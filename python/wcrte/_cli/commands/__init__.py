"""One module for each subcommand, whose `run` turns the parsed flags into a Report."""
