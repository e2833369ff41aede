"""Building the report's PDF."""

import json
from pathlib import Path

import typst

from harmonic_extension.core.files import PathLike, atomic
from harmonic_extension.report.facts import gather
from harmonic_extension.study.results import Results


def typeset(results: Results, template: PathLike, output: PathLike) -> None:
    # Typst's own fonts only, so that the pages break alike on every machine.
    pdf = typst.compile(
        Path(template).read_bytes(),
        root=str(results.root.resolve()),
        sys_inputs={"facts": json.dumps(gather(results), allow_nan=False)},
        ignore_system_fonts=True,
    )
    with atomic(output) as scratch:
        scratch.write_bytes(pdf)
