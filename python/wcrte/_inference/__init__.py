"""Floor 3: estimates and intervals, tests and fits."""
