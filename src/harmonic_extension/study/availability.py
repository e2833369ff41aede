"""What became of the last attempt to fetch each dataset."""

from collections.abc import Iterable
from pathlib import Path

from harmonic_extension.core.files import PathLike, read_json
from harmonic_extension.study.plan import status_file


def is_available(status: PathLike) -> bool:
    return not read_json(status)["notices"]


def forget_failures(collections: Iterable[str]) -> None:
    """So that this run tries again."""
    for path in _failures(collections):
        path.unlink()


def missing_data_notice(collections: Iterable[str]) -> str:
    notices = dict.fromkeys(
        n for path in _failures(collections) for n in read_json(path)["notices"]
    )
    if not notices:
        return ""
    headline = "SOME DATA COULD NOT BE FETCHED. What needs it is marked 'not run'."
    return "\n".join(
        ["", "=" * 88, headline, "", *notices, "", "The next run tries again.", "=" * 88]
    )


def substitute_notice(collections: Iterable[str]) -> str:
    paths = (Path(status_file(collection)) for collection in collections)
    names = {n for path in paths if path.exists() for n in read_json(path).get("substitutes", [])}
    return "\n".join(
        f"{name} could not be fetched, so the word counts that come with this package were used."
        for name in sorted(names)
    )


def _failures(collections: Iterable[str]) -> list[Path]:
    paths = (Path(status_file(collection)) for collection in collections)
    return [path for path in paths if path.exists() and not is_available(path)]
