"""The site. Sphinx builds it from a copy of the pages, with the settings in `conf.py`."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from sphinx.cmd.build import build_main


def build(sources: Path, site: Path) -> bool:
    """Fill the new folder `site`, and say whether that went with no warning or broken link."""
    options = ["--quiet", "--fail-on-warning", "--conf-dir", str(Path(__file__).parent)]
    with TemporaryDirectory() as scratch:  # myst-nb leaves files beside the output
        html = Path(scratch, "html")
        status = build_main([*options, "--doctree-dir", scratch, str(sources), str(html)])
        if html.exists():
            shutil.copytree(html, site)
    return status == 0
