"""What a notebook says, apart from what it last printed."""

import hashlib

from harmonic_extension.core.files import PathLike, read_json


def notebook_digest(path: PathLike) -> str:
    cells = ["".join(cell["source"]) for cell in read_json(path)["cells"]]
    return hashlib.sha256("\0".join(cells).encode()).hexdigest()
