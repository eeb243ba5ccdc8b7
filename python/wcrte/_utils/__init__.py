"""Errors, messages, checks, array types and quadrature."""
