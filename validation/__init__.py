"""Checks of the package against R, the paper, and long simulations."""
