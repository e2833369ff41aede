"""Write the pages of docs/evidence from the tables in results/published."""

from docsite import ROOT
from docsite.evidence import pages
from harmonic_extension.core.files import write_text

for path, text in pages().items():
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        write_text(path, text)
        print("Wrote", path.relative_to(ROOT))
