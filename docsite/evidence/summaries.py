"""Published tables, laid out for the pages on classifying and on images."""

import pandas as pd

from docsite.evidence.benchmarks import Benchmark
from docsite.evidence.formats import points
from docsite.evidence.published import table

_DATASETS = {"mnist": "MNIST", "fashion": "Fashion-MNIST", "newsgroups": "Newsgroups"}


def frontier() -> pd.DataFrame:
    """With one label per class: mean ± standard deviation (worst draw), in percent."""
    cells: dict[str, dict[str, str]] = {}
    for row in table("frontier_summary").query("labels_per_class == 1").itertuples():
        digits = 2 if row.mean < 0.02 else 1
        mean, std, worst = (points(error, digits) for error in (row.mean, row.std, row.worst))
        method = f"`{row.method}`" + (", true sizes" if row.class_sizes == "true" else "")
        data = f"{_DATASETS[row.dataset]}, {row.features}"
        cells.setdefault(method, {})[data] = f"{mean} ± {std} ({worst})"
    return pd.DataFrame(cells).fillna("not run").rename_axis("Data and features")


def chapelle() -> pd.DataFrame:
    """The errors in percent, with 10 and with 100 labels."""
    titles = {"auto": "`auto`", "poisson": "`poisson`"}
    titles |= dict.fromkeys(["logistic", "plain_logistic"], "Logistic regression, at its best")
    rows = table("chapelle_summary")
    best = rows.groupby(["dataset", rows["method"].map(titles), "labels_per_class"])["mean"].min()
    cells = best.groupby(["dataset", "method"]).agg(lambda errors: " / ".join(map(points, errors)))
    return cells.unstack()[list(dict.fromkeys(titles.values()))].rename_axis("Dataset")


def untidy() -> pd.DataFrame:
    """`auto` and its best baseline: by accuracy on a graph, and by macro-F1 on a table."""
    rows = []
    for (case, labelling), group in table("untidy").groupby(["case", "labelling"], sort=False):
        methods = group.set_index("method")
        is_graph = "poisson" in methods.index
        scores = 100 * methods["accuracy" if is_graph else "macro_f1"]
        rows.append(
            {
                "Input": case,
                "Labels": labelling,
                "Measure": "accuracy" if is_graph else "macro-F1",
                "`auto`": scores["auto"],
                "Baseline": scores.drop("auto").max(),
            }
        )
    return pd.DataFrame(rows).set_index(["Input", "Labels"])


def picture_gains() -> pd.DataFrame:
    """The gain in dB over biharmonic inpainting, with a column for each kind of mask."""
    rows = pd.concat(Benchmark(case).rows for case in ("untouched_pictures", "pictures"))
    rows = rows.join(rows["work"].str.extract(r"(?P<Picture>.+) \((?P<Group>.+)\), (?P<mask>.+)"))
    psnr = rows.pivot_table("psnr", ["Group", "Picture"], ["implementation", "mask"], sort=False)
    return psnr["harmonic-extension"] - psnr["scikit-image"]
