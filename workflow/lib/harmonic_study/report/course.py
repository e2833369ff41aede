"""Choosing the results that the notebooks show."""

from harmonic_study.results import Results

# For each table, the columns that say what a row is about.
_SUBJECTS = {
    "trials": ["dataset", "method", "labels_per_class"],
    "inferred": ["dataset", "method", "labels_per_class"],
    "sensitivity_trials": ["dataset", "method", "labels_per_class", "variant"],
    "convergence": ["case", "method", "n"],
    "controls": ["dataset", "method", "labels_per_class", "reading", "decision"],
    "controls_poisson": ["dataset", "labels_per_class", "reading"],
    "unequal": ["dataset", "method", "labels_per_class", "reading", "decision"],
    "sweep_size": ["dataset", "method", "labels_per_class", "value"],
    "sweep_size_lowered_mu": ["dataset", "method", "labels_per_class", "value"],
    "sweep_size_mass": ["dataset", "method", "labels_per_class", "value"],
    "eigenvalues": ["dataset", "labels_per_class", "value"],
}


def paper_results() -> Results:
    """The reader's own run if it has the paper's experiments, and otherwise the published one.

    It prints which. The notebooks' text discusses those experiments, so beside a trial run, or
    one that lacks a dataset or alters a reading, it would be wrong.
    """
    results, published = Results(), Results.published()
    if not results.is_published and not _covers(results, published):
        print("The run on this machine leaves out or alters some of the paper's experiments.")
        results = published
    print(results.source)
    return results


def _covers(results: Results, published: Results) -> bool:
    if results.plan.departures("trials") or results.plan.departures("inferred"):
        return False
    try:
        return all(_subjects(results, name) >= _subjects(published, name) for name in _SUBJECTS)
    except FileNotFoundError:  # a sweep was switched off, or an earlier release made the run
        return False


def _subjects(results: Results, table: str) -> set[tuple[object, ...]]:
    return set(results.table(table)[_SUBJECTS[table]].itertuples(index=False, name=None))
