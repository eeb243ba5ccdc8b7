"""Cross-checks of the package against R, through rpy2."""
