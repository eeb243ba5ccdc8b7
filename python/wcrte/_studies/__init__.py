"""Floor 2: power, estimator comparison and scheme search."""
