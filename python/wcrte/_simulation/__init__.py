"""Monte Carlo replicates, and the workers that draw them."""
