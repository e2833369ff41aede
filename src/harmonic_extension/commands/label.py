"""Filling in the blank labels of a table."""

import sys
import warnings
from argparse import Namespace
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from harmonic_extension.classifier import HarmonicClassifier
from harmonic_extension.tables.columns import table_features
from harmonic_extension.tables.numbers import is_missing, parse_number
from harmonic_extension.tables.reading import Table, lookalikes, read_table, tidy
from harmonic_extension.tables.writing import write_predictions


def label(arguments: Namespace) -> None:
    _check_output(arguments.data, arguments.output)
    delimiter = "\t" if arguments.delimiter in ("tab", "\\t") else arguments.delimiter
    if delimiter is not None and len(delimiter) != 1:
        raise ValueError(f"--delimiter must be one character or 'tab', not {delimiter!r}.")
    table = read_table(
        arguments.data, arguments.label_column, arguments.encoding, delimiter, arguments.sheet
    )
    labels = table.labels()
    counts = Counter(filter(None, labels))
    if not counts:
        raise ValueError(f"The column {table.name(table.label)!r} has no labels to learn from.")
    ignore = [part for name in arguments.ignore for part in _column_names(table, name)]
    features = table_features(
        table, arguments.text_column, ignore, arguments.scale, arguments.decimal
    )

    # Codes, because in a table "-1" is a label like any other.
    names = sorted(counts)
    codes = {name: code for code, name in enumerate(names)}
    model = HarmonicClassifier(
        arguments.method,
        graph=arguments.graph,
        n_neighbors=arguments.n_neighbors,
        metric=arguments.metric or features.metric,
        class_sizes=_class_sizes(arguments.class_sizes, names),
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        model.fit(features.X, np.array([codes[name] if name else -1 for name in labels]))
    # A row that no label reaches has only a guess, however sure its scores look.
    confidence = np.where(model.unreachable_, 0, model.label_distributions_.max(axis=1))
    added = write_predictions(
        arguments.output, table, [names[code] for code in model.transduction_], confidence.tolist()
    )

    print(*table.notes, *features.notes, sep="\n")
    print("Labels given:", ", ".join(f"{name} ({counts[name]})" for name in names[:30]))
    print(
        f"Predicted {labels.count(None)} of {len(labels)} rows with {model.method}, "
        f"{model.metric} distance. Wrote {added[0]} and {added[1]} to {arguments.output}."
    )
    for message in [*_doubtful_labels(names), *(str(warning.message) for warning in caught)]:
        print(
            "warning:",
            message.replace("See unreachable_.", "Their confidence is 0."),
            file=sys.stderr,
        )


def _check_output(data: Path, output: Path) -> None:
    if output.exists() and data.exists() and output.samefile(data):
        raise ValueError("--output is the input file. Choose another, so that nothing is lost.")
    if output.exists() and not output.is_file():
        raise ValueError(f"--output {output} is not a regular file.")
    if output.suffix.lower() in (".xlsx", ".xls"):
        raise ValueError("--output is written as text: give it the ending .csv or .tsv.")


def _column_names(table: Table, typed: str) -> list[str]:
    """One name, or several with commas between."""
    is_one = tidy(typed).casefold() in (tidy(name).casefold() for name in table.header)
    return [typed] if is_one else typed.split(",")


def _class_sizes(typed: str | None, names: list[str]) -> Any:
    if typed in (None, "equal"):
        return typed
    pairs = (item.rpartition("=") for item in str(typed).split(","))
    sizes = {tidy(name): parse_number(size.strip(), ".") for name, _, size in pairs}
    if set(sizes) != set(names) or None in sizes.values():
        raise ValueError(
            f"--class-sizes must be 'equal', or NAME=SIZE for each of {', '.join(names)}."
        )
    return [sizes[name] for name in names]


def _doubtful_labels(names: list[str]) -> list[str]:
    alike = [
        f"The labels {group} look alike but are different classes." for group in lookalikes(names)
    ]
    fillers = filter(is_missing, names)
    return alike + [
        f"The label {name!r} is a class. Leave unknown labels blank." for name in fillers
    ]
