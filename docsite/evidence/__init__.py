"""The pages of docs/evidence. Their words are in `templates`, and their figures are published."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from docsite import ROOT
from docsite.evidence import formats, published, replication, summaries
from docsite.evidence.benchmarks import Benchmark
from docsite.evidence.suite import Suite

FOLDER = ROOT / "docs/evidence"
_NOTICE = "<!-- Written by `./run evidence`. Edit docsite/evidence/templates/{} instead. -->\n\n"


def pages() -> dict[Path, str]:
    """Each page's path, and the text that the published tables give it."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= formats.FILTERS
    sources = {
        "benchmark": Benchmark,
        "published": published,
        "replication": replication,
        "suite": Suite(),
        "summaries": summaries,
    }
    return {
        FOLDER / Path(name).stem: _NOTICE.format(name)
        + environment.get_template(name).render(sources)
        for name in environment.list_templates(extensions=["jinja"])
    }
