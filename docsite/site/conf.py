"""Sphinx's settings."""

import tomllib

from docsite import ROOT

project = "Harmonic Extension"
release = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinxarg.ext",
    "docsite.site.extension",
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
myst_dmath_double_inline = True  # the notebooks set equations inside paragraphs
nb_execution_mode = "off"  # they are stored with their outputs
suppress_warnings = ["myst.domains"]  # a remark on sphinx-argparse, beside each broken link
default_role = "literal"
smartquotes = False  # they would turn the two hyphens of an option into a dash

autodoc_typehints = "none"
autodoc_member_order = "bysource"
strip_signature_backslash = True  # without it, `classes_` loses its underscore
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"{project} {release}"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_extra_path = [str(ROOT / "results/published/report.pdf")]
