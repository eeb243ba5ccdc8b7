"""The measure, and the estimators' weights."""
