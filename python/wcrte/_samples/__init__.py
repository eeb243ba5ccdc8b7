"""Rows, samples, schemes and survival curves."""
