"""The few sentences of the report that only list facts of a run: its data, and its verdicts.

The argument is written out in paper/report.typ, and `discussion` checks it against the run.
"""

from harmonic_study.analysis.claims import NOT_RUN
from harmonic_study.report.measures import PAPER_DATASETS
from harmonic_study.report.wording import listed, paragraph
from harmonic_study.results import Results

# How the abstract counts each verdict: for one claim, and for several.
_TALLIES = {
    "reproduced": ("is reproduced", "are reproduced"),
    "partly": ("holds in part", "hold in part"),
    "not reproduced": ("is not reproduced", "are not reproduced"),
    NOT_RUN: ("could not be run", "could not be run"),
}


def sentences(results: Results) -> dict[str, str]:
    """Each passage that the template asks for, by its name there. One may be empty."""
    return {"tally": _tally(results), "notice": _notice(results), "data": _data(results)}


def _tally(results: Results) -> str:
    verdicts = results.table("claims")["verdict"]
    tallies = []
    for verdict, (one, several) in _TALLIES.items():
        if count := (verdicts == verdict).sum():
            tallies.append(f"{count} {one if count == 1 else several}")
    if not tallies:
        return ""
    reading = results.plan.reading_name("trials")
    return f"Of {len(verdicts)} claims, under the {reading} reading of its text, {listed(tallies)}."


def _notice(results: Results) -> str:
    """Whatever makes this run less than the full replication."""
    titles = results.plan.titles()
    names = dict.fromkeys([*PAPER_DATASETS, *titles])
    parts = []
    if absent := [titles.get(name, name) for name in names if name not in results.run["datasets"]]:
        parts.append(
            f"Not run: {listed(absent)}. The data was unavailable or is not part of this "
            "configuration, so this is not the full replication."
        )
    for name in results.run.get("substitutes", []):
        parts.append(
            f"{name} could not be fetched, so this run read the posts' word counts that come with "
            "the project. They were made from that archive."
        )
    for table in ("trials", "inferred"):
        if choices := results.plan.departures(table):
            parts.append(f"The {results.plan.reading_name(table)} reading has {listed(choices)}.")
    return paragraph(*parts)


def _data(results: Results) -> str:
    titles = results.plan.titles()
    datasets = [
        f"{facts['points']:,} points of {titles[name]} in {facts['dimension']:,} dimensions"
        for name, facts in results.run["datasets"].items()
    ]
    return f"This run has {listed(datasets)}." if datasets else "This run has no dataset."
