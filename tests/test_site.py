"""The site's build. `./run docs` installs what these tests need."""

import re

import pytest

pytest.importorskip("myst_nb")

from docsite.site import build
from docsite.site.sources import gather

FAULTS = r"""
[A page](docs/absent.md), [a heading](docs/library.md#no-such-heading),
![a picture](docs/absent.png) and $\nosuchcommand$.
"""


@pytest.mark.filterwarnings("ignore:.*deprecated")  # within Sphinx and its extensions
def test_each_fault_fails_the_build_and_the_pages_need_no_network(tmp_path, capfd):
    sources, site = tmp_path / "sources", tmp_path / "site"
    gather(sources)
    with (sources / "index.md").open("a", encoding="utf-8") as index:
        index.write(FAULTS)
    assert not build(sources, site)
    warnings = re.findall(r"(?:WARNING|ERROR): .*", capfd.readouterr().err)
    causes = [re.search(r"absent\.png|absent|no-such-heading|nosuchcommand", w) for w in warnings]
    assert all(causes) and len({cause[0] for cause in causes}) == 4, warnings

    pages = {path.stem: path.read_text(encoding="utf-8") for path in site.rglob("*.html")}
    fetching = re.compile(r'<(?:script|link|img)[^>]+(?:src|href)="(?:https?:)?//')
    assert [name for name, page in pages.items() if fetching.search(page)] == []
    assert "<math" in pages["equations"] and "<math" in pages["1_the_boundary"]
    assert "<strong>transduction_</strong>" in pages["api"]
    assert "graph.n_neighbors" in pages["config"] and "--suggest" in pages["label"]
