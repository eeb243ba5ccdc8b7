"""Samples, schemes, censoring plans, and the vocabulary of column names."""
