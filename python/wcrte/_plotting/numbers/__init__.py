"""The numbers behind the figures that Python and R both draw. Nothing here needs matplotlib."""
