"""What the site adds to Sphinx: equations that need no network, and short docstrings."""

import re
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers import TextLexer
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger
from sphinx.writers.html5 import HTML5Translator

_BEFORE_NAPOLEON = 400  # its handlers have the default priority, 500


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_write_math, None), (_write_math, None))
    app.add_lexer("csv", TextLexer)
    app.connect("autodoc-process-docstring", _expand_short_entries, priority=_BEFORE_NAPOLEON)


def _write_math(writer: HTML5Translator, node: nodes.math | nodes.math_block) -> None:
    """Browsers typeset MathML themselves, so the pages load no script for it."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    mathml = convert(node.astext().strip().replace(r"\arg", r"\operatorname{arg}"), display=display)
    if "\\" in mathml:  # the converter passes on a command that it does not know
        getLogger(__name__).warning("Cannot typeset %s", node.astext(), location=node)
    writer.body.append(mathml)
    raise nodes.SkipNode


def _expand_short_entries(
    app: Sphinx, kind: str, name: str, value: Any, options: Any, lines: list[str]
) -> None:
    """Some docstrings have entries `name : sentences.` where NumPy's style expects a type."""
    entry = re.compile(r"^(\w+) : (.*(?:\n    .*)*)", re.MULTILINE)
    text = "\n".join(lines)
    if re.search(r"^\w+ : .*\.$", text, re.MULTILINE):  # no type ends with a full stop
        lines[:] = entry.sub(r"\1\n    \2", text).split("\n")
