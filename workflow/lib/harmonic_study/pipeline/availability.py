"""What became of the last attempt to fetch each dataset."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from harmonic_extension.core.files import PathLike, read_json
from harmonic_study.datasets.sources import COLLECTIONS, Remote, data_folder
from harmonic_study.pipeline.contents import MEMORY, content_digest


def is_available(status: PathLike) -> bool:
    """Whether the file `status` records that nothing is missing."""
    return not read_json(status)["notices"]


def attempt_number(collection: str, status: Path, folder: Path | None) -> int:
    """The number of the attempt that succeeded and still holds, or else of the next one.

    As a parameter of the rule `fetch`, it changes after a failure, so the next run tries again.
    It also changes if a file in the user's data `folder` is no longer the dataset's.
    """
    if not status.exists():
        return 1
    record = read_json(status)
    still_holds = all(
        _is_intact(remote, folder, record["checksums"]) for remote in COLLECTIONS[collection]
    )
    last = record.get("attempt", 1)
    return last if is_available(status) and still_holds else last + 1


def _is_intact(remote: Remote, folder: Path | None, checksums: Mapping[str, str]) -> bool:
    stand_in, path = remote.substitute, remote.copy_in(folder)
    if stand_in and stand_in.name in checksums:
        return path is None and content_digest(stand_in) == checksums[stand_in.name]
    if path is None:
        return True
    return MEMORY.recall(path, "checksum", remote.checksum) == remote.accepted()[path.name]


def is_out_of_reach(collection: str, config: Mapping[str, Any]) -> bool:
    """Whether downloads are off, and a file is neither in the data folder nor has a stand-in."""
    return not config["download"] and not all(
        remote.substitute or remote.copy_in(data_folder(config))
        for remote in COLLECTIONS[collection]
    )


def data_notice(statuses: Iterable[Path]) -> str:
    """What was replaced and what is missing, for the end of a run."""
    substitutes, notices = [], []
    for path in statuses:
        if path.exists():
            status = read_json(path)
            substitutes += status.get("substitutes", [])
            notices += status["notices"]

    lines = []
    if notices:
        rule = "=" * 88
        lines += ["", rule, "SOME DATA COULD NOT BE FETCHED. What needs it is marked 'not run'."]
        lines += ["", *dict.fromkeys(notices), "", "The next run tries again.", rule]
    lines += [
        f"{name} could not be fetched, so the word counts that come with this package were used."
        for name in substitutes
    ]
    return "\n".join(lines)
