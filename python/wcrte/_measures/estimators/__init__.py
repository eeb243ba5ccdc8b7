"""The estimators. A file that is added here is found by itself."""
