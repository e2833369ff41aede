"""Gathering the site's sources.

The pages are written to be read in the repository, so they link to its files. Their copies keep
the same layout. A linked file of code becomes a page that lists it, and any other is copied.
"""

import os
import re
import shutil
from pathlib import Path

from docsite import ROOT
from docsite.site.config_keys import config_page
from harmonic_extension.core.files import write_text

_OWN_PAGES = Path(__file__).with_name("pages")
_PAGES = ["README.md", "CHANGELOG.md", "paper/README.md", "docs/**/*.md", "notebooks/*.ipynb"]
# The files that a page of the site stands for.
_MOVED = {
    "README.md": "index.md",
    "src/harmonic_extension/classifier.py": "reference/api.rst",
    "workflow/lib/harmonic_study/results.py": "reference/results.rst",
    "workflow/schemas/config.schema.yaml": "reference/config.md",
    "toolkit/harmonic_toolkit/commands/help/label.txt": "reference/label.rst",
    "toolkit/harmonic_toolkit/commands/help/tables.txt": "reference/label.rst",
    "toolkit/harmonic_toolkit/commands/help/extend.txt": "reference/extend.rst",
    "toolkit/harmonic_toolkit/commands/help/inpaint.txt": "reference/inpaint.rst",
}
_LANGUAGES = {".py": "python", ".yaml": "yaml", ".cff": "yaml"}
_LINK = re.compile(r"(?<=\]\()(?!\w+:)[\w./-]+(?=[#)])")  # the path in [text](path#anchor)
_LISTING = """---
orphan: true
nosearch: true
---
# `{name}`

````{language}
{code}````
"""


def gather(folder: Path) -> None:
    """Fill the empty `folder` with all that Sphinx reads."""
    shutil.copytree(_OWN_PAGES / "reference", folder / "reference")
    write_text(folder / "reference/config.md", config_page())
    for pattern in _PAGES:
        for page in ROOT.glob(pattern):
            _copy_page(page.relative_to(ROOT).as_posix(), folder)
    with (folder / "index.md").open("a", encoding="utf-8") as index:
        index.write("\n" + (_OWN_PAGES / "contents.md").read_text(encoding="utf-8"))


def _copy_page(name: str, folder: Path) -> None:
    copy = folder / _MOVED.get(name, name)

    def link_in_site(link: re.Match[str]) -> str:
        linked = Path(os.path.normpath(Path(name).parent / link[0])).as_posix()
        return Path(os.path.relpath(_provide(linked, folder), copy.parent)).as_posix()

    write_text(copy, _LINK.sub(link_in_site, (ROOT / name).read_text(encoding="utf-8")))


def _provide(name: str, folder: Path) -> Path:
    """Put the linked file `name` among the sources, and return its place there."""
    file, place = ROOT / name, folder / name
    if not file.is_file():  # Sphinx reports the link
        return place
    if name in _MOVED:
        return folder / _MOVED[name]
    if file.suffix in _LANGUAGES:
        place = folder / f"{name}.md"
        code = file.read_text(encoding="utf-8")
        write_text(place, _LISTING.format(name=name, language=_LANGUAGES[file.suffix], code=code))
    elif file.suffix not in (".md", ".ipynb"):
        place.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, place)
    return place
