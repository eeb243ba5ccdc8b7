"""Lifetime families, and their maximum likelihood estimates for many samples at once."""
