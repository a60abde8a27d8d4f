"""Sphinx's settings for the pages that stage.py gathers. The site loads nothing from outside."""

import sys
from pathlib import Path

import mcde

sys.path.insert(0, str(Path(__file__).parent))

project = "mcde"
release = mcde.__version__

extensions = ["sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc", "myst_parser"]
extensions += ["api_reference", "mathml"]

myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_digits = False  # so that prices stay text
myst_dmath_allow_space = False
myst_heading_anchors = 4
smartquotes = False

default_role = "py:obj"
autodoc_typehints = "none"  # the docstrings give them in words
autosummary_generate = False
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "pydata_sphinx_theme"
html_title = f"mcde {release}"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_search_summary = False  # it needs a server, and the site is often read from a folder
html_show_copyright = False
html_sidebars = {"index": [], "r-package": [], "development": []}
html_theme_options = {"header_links_before_dropdown": 8, "navigation_with_keys": False}
