"""The tables, data analyses and formulas of Chakraborty & Nanda's paper, recomputed."""
