"""Distributions of statistics that are computed rather than simulated."""
