"""A table of errors to paste into a paper."""

import re
import unicodedata
from collections.abc import Mapping

import pandas as pd

_MOST_COUNTS = 3  # of labels per class: more would not fit a page beside each other
_SPECIAL = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After the end of a row, LaTeX would read these two as its options.
    "[": "{[}",
    "*": "{*}",
}


def latex_table(trials: pd.DataFrame, titles: Mapping[str, Mapping[str, str]]) -> str:
    """A booktabs `tabular` of mean errors in %, with their standard deviations.

    It has a block for each dataset, a row for each method, and a column for the fewest, a middle
    and the most labels per class. `titles` names the "datasets" and the "methods".
    """
    counts = _shown_counts(trials)
    lines = [
        r"% Needs \usepackage{booktabs}. Error in %: mean and standard deviation over the draws.",
        "% The lowest mean of each dataset and column is bold.",
        rf"\begin{{tabular}}{{l{'r' * len(counts)}}}",
        r"\toprule",
        _row("Labels per class", *map(str, counts)),
    ]
    for dataset, rows in trials.groupby("dataset", sort=False):
        errors = (100 * rows["error"]).groupby([rows["method"], rows["labels_per_class"]])
        means, spreads = errors.mean().round(1).unstack(), errors.std().unstack()
        heading = rf"\textit{{{escaped(titles['datasets'][dataset])}}}"
        lines += [r"\midrule", _row(rf"\multicolumn{{{len(counts) + 1}}}{{l}}{{{heading}}}")]
        for method in rows["method"].unique():
            cells = (_cell(means[k][method], spreads[k][method], means[k].min()) for k in counts)
            lines.append(_row(escaped(titles["methods"][method]), *cells))
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def escaped(text: str) -> str:
    r"""Text that LaTeX prints as it stands.

    Examples
    --------
    >>> print(escaped("walk_5 & 10% of \N{GREEK SMALL LETTER MU}"))
    walk\_5 \& 10\% of $\mu$
    """
    return "".join(_SPECIAL.get(character) or _greek(character) for character in text)


def _greek(character: str) -> str:
    """pdfLaTeX has Greek letters only in formulas, and no names for those that look Latin."""
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if not found:
        return character
    name = found[2].lower().replace("lamda", "lambda")
    if found[1] == "SMALL":
        return "o" if name == "omicron" else f"$\\{name}$"
    named = "gamma delta theta lambda xi pi sigma upsilon phi psi omega"
    looks_like = {"eta": "H", "rho": "P", "chi": "X"}.get(name, name[0].upper())
    return f"$\\{name.capitalize()}$" if name in named.split() else looks_like


def _shown_counts(trials: pd.DataFrame) -> list[int]:
    """Of those at which every method ran; or of all, if there are none."""
    methods = trials.groupby("labels_per_class")["method"].nunique()
    counts = methods.index[methods == methods.max()].tolist()
    if len(counts) <= _MOST_COUNTS:
        return counts
    return [counts[0], counts[(len(counts) + 1) // 2], counts[-1]]


def _cell(mean: float, spread: float, best: float) -> str:
    if pd.isna(mean):
        return "--"
    number = rf"\mathbf{{{mean:.1f}}}" if mean == best else f"{mean:.1f}"
    return rf"${number} \pm {spread:.1f}$"


def _row(*cells: str) -> str:
    return " & ".join(cells) + r" \\"
