"""The power of the tests of a fitted family: `python -m validation.power`."""
