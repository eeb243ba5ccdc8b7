"""Floor 4: exact distributions and the Monte Carlo engine."""
