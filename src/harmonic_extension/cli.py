"""The `harmonic-extension` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from harmonic_extension.commands.reproduce import reproduce


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message} (see {self.prog} --help)\n")


def _parser() -> argparse.ArgumentParser:
    from harmonic_extension.methods import METHODS  # slow, and `reproduce` does without

    parser = _Parser(prog="harmonic-extension", description="Learning from a few labels.")
    parser.add_argument("--version", action="version", version=version("harmonic-extension"))
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("reproduce", help="run the replication here; takes Snakemake's arguments")
    label = commands.add_parser("label", help="predict the blank labels of a table")
    add = label.add_argument
    add("data", type=Path, help="a CSV, TSV or xlsx file")
    add("--label-column", required=True, metavar="NAME", help="blank where the label is unknown")
    add("--output", "-o", required=True, type=Path, metavar="OUT.csv")
    add("--text-column", action="append", default=[], metavar="NAME", help="prose; repeatable")
    add(
        "--ignore",
        action="extend",
        nargs="+",
        default=[],
        metavar="NAME",
        help="columns not to use",
    )
    add("--scale", choices=["standard", "none"], default="standard", help="of numeric columns")
    add("--method", default="pim", help=", ".join(sorted(METHODS)))
    add("--graph", choices=["knn", "self_tuned", "geodesic", "full"], default="knn")
    add("--n-neighbors", type=int, default=10, metavar="K")
    add("--metric", choices=["euclidean", "cosine"], help="default: cosine for text alone")
    add("--class-sizes", metavar="SIZES", help="'equal', or as in cat=120,dog=80")
    add("--encoding", help="such as cp1250, if the file is neither Unicode nor Windows-1252")
    add("--delimiter", help="one character, or 'tab'; default: detected")
    add("--decimal", choices=[".", ","], metavar="MARK", help=". or , where both would fit")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["reproduce"]:
        return reproduce(words[1:])
    arguments = _parser().parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may lack a column name's letters
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        from harmonic_extension.commands.label import label

        label(arguments)
    except (OSError, ValueError, MemoryError) as error:
        is_file = isinstance(error, OSError) and error.filename
        message = f"{error.filename}: {error.strerror}" if is_file else str(error)  # type: ignore[union-attr]
        print("error:", " ".join(message.split()), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
