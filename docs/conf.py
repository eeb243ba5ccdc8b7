"""Sphinx's settings for the site that `make docs` builds from these pages and the docstrings."""

import sys
from pathlib import Path

import wcrte

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "wcrte"
release = wcrte.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "contents", "mathml"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
# Dashes only: a quoted value in a docstring must stay as Python would take it.
smartquotes_action = "D"

default_role = "literal"
# The docstrings give the types in words, and this also shows real signatures in place of overloads.
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"wcrte {release}"
html_math_renderer = "mathml"
html_static_path = ["_site/site.css"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_use_index = False
html_domain_indices = False
