"""The figures. Only drawing imports matplotlib, so R can ask for their numbers without it."""
