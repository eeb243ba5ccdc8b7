"""Floor 1: command line, R bridge, report, plots and file reading."""
