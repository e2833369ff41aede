"""Filling in the blank labels of a table."""

from argparse import Namespace
from collections import Counter

import numpy as np

from harmonic_extension.classifier import HarmonicClassifier
from harmonic_extension.core.checks import check_choice, check_count
from harmonic_extension.core.choices import check_decision
from harmonic_extension.core.types import Array, Matrix
from harmonic_extension.inputs.ignored import ignored_options
from harmonic_extension.methods import METHODS
from harmonic_toolkit.auto.suggestion import remote_rows
from harmonic_toolkit.commands.common import reported_warnings
from harmonic_toolkit.commands.sheet import NEIGHBORS, Sheet, check_table_options
from harmonic_toolkit.heldout import TooFewValuesError
from harmonic_toolkit.tables.entries import tidy
from harmonic_toolkit.tables.features import Choices
from harmonic_toolkit.tables.labels import read_labels
from harmonic_toolkit.tables.numbers import parse_number
from harmonic_toolkit.tables.points import Features
from harmonic_toolkit.tables.rounds import changed_predictions, were_suggested
from harmonic_toolkit.tables.table import listing

_NAMED_LINES = 3


def check_options(arguments: Namespace) -> None:
    """Raise a ValueError for an option that is wrong whatever the files hold."""
    check_choice("--method", arguments.method, ["auto", *METHODS])
    if arguments.suggest is not None:
        check_count("--suggest", arguments.suggest)
    if arguments.class_sizes not in (None, "equal"):
        _stated_sizes(arguments.class_sizes)
    if arguments.decision == "mass" and arguments.method == "auto":
        raise ValueError("--decision mass needs a method other than auto, such as --method pim.")
    if arguments.decision == "mass":
        check_decision("mass", METHODS[arguments.method], bool(arguments.class_sizes))
    if arguments.encoder is not None and not arguments.text_column:
        raise ValueError("An encoder needs a text column: name one with --text-column.")
    if arguments.prompt is not None and arguments.encoder is None:
        raise ValueError("--prompt needs --encoder.")
    check_table_options(arguments)


def run(arguments: Namespace) -> None:
    """Read the table, predict its labels, suggest rows, write it and say what was done."""
    with reported_warnings() as doubts:
        # The library cannot tell an option that was typed with its default's value.
        typed = [name for name in ("graph", "n_neighbors") if getattr(arguments, name)]
        doubts += ignored_options(typed, arguments.method, arguments.graph or "knn")
        # auto scales the columns itself, as it does in the library.
        scale = arguments.scale or ("none" if arguments.method == "auto" else "standard")
        choices = Choices(scale=scale, encoder=arguments.encoder, prompt=arguments.prompt)
        sheet = Sheet(arguments, arguments.label_column, choices)
        labels, notes = read_labels(sheet.target, arguments.unlabelled, arguments.spellings)
        sheet.notes += notes
        rows = np.flatnonzero(sheet.features.placed)
        features = sheet.features.only(rows)
        classes = sorted(set(labels[rows]) - {None})
        model = _classifier(arguments, features, classes)

        results = {}
        if classes:
            sheet.progress("Finding neighbours and spreading the labels")
            model.fit(features.X, labels[rows])
            results = _predictions(model, labels, rows)
            sheet.notes += _summary(model, labels[rows], sheet.data.lines[rows])
            if len(classes) > 1:
                sheet.progress("Testing on held-out labels")
                sheet.notes.append(_accuracy(model))
            sheet.notes += changed_predictions(sheet.data, labels, results["predicted_label"])
        elif arguments.suggest:
            sheet.notes.append(f"{sheet.target.name!r} has no labels yet, so nothing is predicted.")
        else:
            raise ValueError(
                f"The column {sheet.target.name!r} has no labels to learn from. "
                "--suggest 10 would rank ten rows to label first."
            )
        if arguments.suggest:
            X = None if classes else features.X  # which the model has not seen
            results["label_next"] = _ranks(model, X, sheet, labels, arguments.suggest)

        added = sheet.write(results)
        sheet.say(*sheet.notes, f"Wrote {', '.join(added)} to {sheet.output_name}.")
        if arguments.suggest and any(results["label_next"]):
            sheet.say(
                f"Fill in {sheet.target.name!r} for the rows ranked in {added[-1]!r}, "
                f"and run this on {sheet.output_name}, with another --output."
            )


def _classifier(arguments: Namespace, features: Features, classes: list[str]) -> HarmonicClassifier:
    return HarmonicClassifier(
        arguments.method,
        graph=arguments.graph or "knn",
        n_neighbors=arguments.n_neighbors or NEIGHBORS,
        metric=arguments.metric or features.metric,
        class_sizes=_class_sizes(arguments.class_sizes, classes) if classes else None,
        balance_labels=arguments.balance_labels,
        column_groups=features.column_groups() if arguments.method == "auto" else None,
        decision=arguments.decision,
        unlabelled=None,  # the labels have been read already
        spellings="keep",
    )


def _class_sizes(typed: str | None, classes: list[str]) -> str | list[float] | None:
    """From --class-sizes, as in "cat=120,dog=80", to a size for each of the classes."""
    if typed is None or typed == "equal":
        return typed
    sizes = _stated_sizes(typed)
    if set(sizes) != set(classes):
        raise ValueError(
            f"--class-sizes must be 'equal', or NAME=SIZE for each of {', '.join(classes)}."
        )
    return [sizes[name] for name in classes]


def _stated_sizes(typed: str) -> dict[str, float]:
    sizes = {}
    for item in typed.split(","):
        name, _, spelt = item.rpartition("=")
        size = parse_number(spelt.strip(), ".")
        if not name or size is None or size <= 0:
            raise ValueError(f"--class-sizes must be 'equal', or NAME=SIZE above 0, not {item!r}.")
        sizes[tidy(name)] = size
    return sizes


def _predictions(model: HarmonicClassifier, labels: Array, rows: Array) -> dict[str, Array]:
    """The columns to add. The model was fitted on the `rows`; the others keep their `labels`."""
    is_given = labels.astype(bool)
    predicted = np.where(is_given, labels, "")
    predicted[rows] = model.transduction_
    # A row that no label reaches has only a guess, however sure its scores look.
    shares = np.where(model.unreachable_, 0, model.label_distributions_.max(axis=1))
    confidence = np.where(is_given, "1.0000", "")
    confidence[rows] = [f"{share:.4f}" for share in shares.tolist()]
    return {"predicted_label": predicted, "confidence": confidence}


def _ranks(
    model: HarmonicClassifier, X: Matrix | None, sheet: Sheet, labels: Array, count: int
) -> Array:
    """The column label_next: 1 to `count` in the rows most worth labelling, and else blank."""
    sheet.progress("Choosing the rows to label next")
    rows = np.flatnonzero(sheet.features.placed)
    skipped = np.flatnonzero((were_suggested(sheet.data) & ~labels.astype(bool))[rows])
    best = rows[model.suggest(count, skip=skipped, X=X)]
    if len(skipped):
        sheet.notes.append(
            f"{len(skipped)} row(s) that were suggested before and left blank are not offered "
            "again. To allow one, clear its earlier rank."
        )
    if len(best) < count:
        sheet.notes.append(f"Only {len(best)} different row(s) are left to suggest.")
    cells = np.full(len(labels), "", object)
    cells[best] = [str(rank + 1) for rank in range(len(best))]
    return cells


def _summary(model: HarmonicClassifier, labels: Array, lines: Array) -> list[str]:
    """What was given, what was predicted, what `auto` chose, and which rows are remote."""
    counts = Counter(filter(None, labels))
    notes = [
        f"Labels given: {listing([f'{name} ({counts[name]})' for name in sorted(counts)])}",
        f"Predicted {len(labels) - counts.total()} of {len(labels)} rows with {model.method}, "
        f"{model.metric} distance.",
    ]
    if all(labels):
        notes.append("Every row has a label. If one means unknown, name it with --unlabelled.")
    if choices := model.choices_:
        steps = ", ".join(choices["steps"])
        notes.append(f"auto chose {steps}. Its blend: {_shares(choices['weights'])}.")
        if "columns" in choices:
            notes.append(f"How much each column counted: {_shares(choices['columns'])}.")
    if n_remote := remote_rows(model.remoteness_).sum():
        farthest = np.argsort(-model.remoteness_, kind="stable")[: min(n_remote, _NAMED_LINES)]
        notes.append(
            f"{n_remote} row(s) are remote from every label, and may be of a class that has none. "
            f"The most remote are on line(s) {listing(lines[farthest])}. --suggest offers such a "
            "row first."
        )
    return notes


def _accuracy(model: HarmonicClassifier) -> str:
    """How well labels are predicted that were hidden from a new fit."""
    try:
        error, baseline, hidden, caveat = model.held_out_error()
    except TooFewValuesError:
        return "With one label per class, there are too few to tell how accurate this is."
    if caveat:
        return (
            f"Of {hidden} held-out labels, {round(hidden * (1 - error))} were predicted right. "
            "That is too few to tell how accurate this is."
        )
    return (
        f"Of {hidden} held-out labels, {1 - error:.0%} were predicted right. "
        f"Always giving the commonest class gets {1 - baseline:.0%}."
    )


def _shares(shares: dict[str, float]) -> str:
    return listing([f"{name} {share:.0%}" for name, share in shares.items()])
