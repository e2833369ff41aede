"""Checks of the passages on the paper's own comparison of classifiers, and the authors' curves."""

import pandas as pd

from harmonic_study.analysis.authors import distances
from harmonic_study.analysis.claims import RANKINGS
from harmonic_study.report import measures
from harmonic_study.report.checks.finding import (
    MARKED,
    SMALL,
    Finding,
    NotRunError,
    all_are,
    curve,
    select,
)
from harmonic_study.report.measures import CLOSE, PAPER_DATASETS
from harmonic_study.report.wording import extent, number, spans
from harmonic_study.results import Results

_ONE_CLASS_FOR_ALL = 88  # in %: no one digit is more than 12% of MNIST


def repair(results: Results) -> Finding:
    """PIM beats GLM on both datasets, at every number of labels."""
    comparisons = select(results.table("comparisons"), claim=4, comparison="pim < glm")
    return Finding(all_are("supported", comparisons), _at_most_labels(results, ("glm", "pim")))


def collapse(results: Results) -> Finding:
    """On MNIST, GLM does as badly as giving every image the same digit."""
    glm = curve(results.table("summary"), dataset="mnist", method="glm")
    return Finding(glm.min() > _ONE_CLASS_FOR_ALL, {"errors": extent(glm, 0)})


def against_lgc(results: Results) -> Finding:
    """Where the paper has PIM best, it beats LGC on the newsgroups and loses to it on MNIST."""
    comparisons = results.table("comparisons")
    mnist = select(comparisons, claim=2, comparison="pim < lgc")
    text = select(comparisons, claim=3, comparison="pim < lgc")
    numbers = {"behind": extent(-100 * mnist["margin"]), "ahead": extent(100 * text["margin"])}
    return Finding(all_are("contradicted", mnist) and all_are("supported", text), numbers)


def inferred_tie(results: Results) -> Finding:
    """Under the inferred reading, PIM is near LGC on MNIST, and never ahead."""
    mnist = select(results.table("inferred_comparisons"), claim=2, comparison="pim < lgc")
    gap = 100 * mnist["margin"].abs().max()
    return Finding(gap <= CLOSE and "supported" not in set(mnist["outcome"]), {"gap": number(gap)})


def vcm_against_lgc(results: Results) -> Finding:
    """LGC beats VCM in most conditions of claim 5."""
    outcomes = select(results.table("comparisons"), claim=5, comparison="vcm < lgc")["outcome"]
    lost = (outcomes == "contradicted").sum()
    return Finding(lost > len(outcomes) / 2, {"lost": str(lost), "cases": str(len(outcomes))})


def wide_kernel(results: Results) -> Finding:
    """On both datasets, most of PIM's lead over GLM goes if only neighbours have weights."""
    variant = measures.neighbour_variant(results)
    numbers = {"k": str(measures.most_variant_labels(results))}
    holds = True
    for dataset in PAPER_DATASETS:
        means = _variant_errors(results, dataset, ("glm", "pim"), ("reference", variant))
        dense, sparse = (means["glm"] - means["pim"])[["reference", variant]]
        numbers |= {f"{dataset}_dense": number(dense), f"{dataset}_sparse": number(sparse)}
        holds &= dense > MARKED * sparse > 0
    return Finding(holds, numbers)


def reversal(results: Results) -> Finding:
    """With each at its best variant, PIM beats LGC on MNIST and loses on the newsgroups.

    Under the reference it is the other way round.
    """
    titles = measures.variant_titles(results)
    numbers = {"k": str(measures.most_variant_labels(results))}
    holds = True
    for dataset, winner in zip(PAPER_DATASETS, ("pim", "lgc"), strict=True):
        means = _variant_errors(results, dataset, ("pim", "lgc"), tuple(titles))
        for method, errors in means.items():
            numbers[f"{dataset}_{method}"] = f"{errors.min():.1f}%"
            numbers[f"{dataset}_{method}_variant"] = titles[errors.idxmin()]
        holds &= means.min().idxmin() == winner != means.loc["reference"].idxmin()
    return Finding(holds, numbers)


def nearest_label(results: Results) -> Finding:
    """With one label per class, the nearest label beats PIM on both datasets."""
    leads = {}
    for dataset in PAPER_DATASETS:
        case = {"dataset": dataset, "labels_per_class": 1}
        pim = curve(results.table("summary"), method="pim", **case)
        nearest = curve(results.table("modern_summary"), method="nearest", **case)
        leads[dataset] = (pim - nearest).item()
    return Finding(min(leads.values()) > 0, {name: number(lead) for name, lead in leads.items()})


def authors_curves(results: Results) -> Finding:
    """The literal reading matches only their LGC, and the inferred one all but GLM on MNIST."""
    gaps = distances(results.table("authors"))
    if gaps.isna().any(axis=None):
        raise NotRunError
    is_lgc = gaps.index.get_level_values("method") == "lgc"
    missed = gaps.index[gaps["inferred"] > CLOSE].tolist()
    holds = ((gaps["trials"] <= CLOSE) == is_lgc).all() and missed == [("mnist", "glm")]
    numbers = {method: number(gaps.loc[("mnist", method), "inferred"]) for method in ("pim", "glm")}
    return Finding(holds, numbers | {"close": str(CLOSE)})


def authors_ranking(results: Results) -> Finding:
    """In the authors' own plot, PIM and LGC are close and change places where claim 2 applies."""
    curves = select(results.table("authors"), dataset="mnist")
    means = 100 * curves.pivot(index="labels_per_class", columns="method", values="authors")
    lead = (means["lgc"] - means["pim"]).loc[RANKINGS[2].above + 1 :]
    if lead.min() >= 0 or lead.abs().max() > SMALL:
        return Finding(False, {})
    return Finding(True, {"gap": number(lead.abs().max()), "behind": spans(lead.index[lead < 0])})


def zhu_weights(results: Results) -> Finding:
    """In the published search, Zhu's weights best match their GLM on MNIST, but not their PIM."""
    mnist = select(measures.published_readings(), dataset="mnist").set_index("reading")
    name = mnist["glm"].idxmin()
    glm = mnist.loc[name, "glm"]
    pim = mnist.loc[name, ["pim", "pim_self_loops"]].min()
    numbers = {"readings": str(len(mnist)), "glm": number(glm), "pim": number(pim)}
    return Finding(name == "Zhu's digit weights" and glm <= CLOSE < pim, numbers)


def _at_most_labels(results: Results, methods: tuple[str, ...]) -> dict[str, str]:
    """The largest number of labels as "k", and the errors there as "mnist_pim" and so on."""
    most = max(results.plan.config["labels_per_class"])
    rows = select(
        results.table("summary"), dataset=PAPER_DATASETS, method=methods, labels_per_class=most
    )
    errors = {f"{row.dataset}_{row.method}": f"{row.mean:.1%}" for row in rows.itertuples()}
    return errors | {"k": str(most)}


def _variant_errors(
    results: Results, dataset: str, methods: tuple[str, ...], variants: tuple[str | None, ...]
) -> pd.DataFrame:
    """Mean errors in %, at the most labels of the sensitivity study, by variant and method."""
    rows = select(
        results.table("sensitivity_trials"),
        dataset=dataset,
        method=methods,
        variant=variants,
        labels_per_class=measures.most_variant_labels(results),
    )
    return 100 * rows.pivot_table("error", "variant", "method", sort=False)
