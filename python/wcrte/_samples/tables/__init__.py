"""Columns of a file or a DataFrame as samples, under one vocabulary of names and codes."""
