"""Estimates of the measure, with their intervals."""
