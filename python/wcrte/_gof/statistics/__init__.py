"""The statistics and their combinations. A file that is added here is found by itself."""
