"""Power, sample size, estimator comparison and scheme search."""
