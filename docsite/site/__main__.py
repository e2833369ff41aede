"""Build the site into site/."""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from docsite import ROOT
from docsite.site import build
from docsite.site.sources import gather

SITE = ROOT / "site"

shutil.rmtree(SITE, ignore_errors=True)
with TemporaryDirectory() as sources:
    gather(Path(sources))
    if not build(Path(sources), SITE):
        sys.exit("The site has the faults above.")
print("Open", SITE / "index.html")
