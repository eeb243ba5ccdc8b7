"""Floor 5: schemes, samples, distributions, the measure, weights and test statistics."""
