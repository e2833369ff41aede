# The files that each target of the Snakefile asks for.

NOTEBOOKS = sorted(path.stem for path in (PROJECT / "notebooks").glob("*.ipynb"))
AUTHORS_CURVES = PROJECT / "paper/authors_curves.csv"
# Each figure, and the tables that it is drawn from.
FIGURE_TABLES = {
    "figure1": ["line_example"],
    "figure2": ["trials"],
    "authors": ["authors"],
    "control": ["controls", "controls_poisson", "modern"],
    "unequal": ["unequal"],
    "breakdown": ["sweep_size", "sweep_size_lowered_mu", "sweep_size_mass", "eigenvalues"],
    "convergence": ["convergence"],
    "residual": ["residual"],
    "images": ["images"],
    "sensitivity": ["sensitivity"],
    "sensitivity_errors": ["sensitivity_trials"],
    "modern": ["trials", "modern"],
    "frontier": ["frontier"],
    "suite": ["suite"],
}
DATASET_FIGURE_TABLES = ["trials", "modern"]
REPORT_FIGURES = [name for name in FIGURE_TABLES if name not in ("frontier", "suite")]
REPORT_TABLES = [
    *("trials", "summary", "claims", "comparisons", "line", "line_example", "convergence"),
    *("residual", "sensitivity", "sensitivity_trials", "modern", "modern_summary"),
    *("inferred", "inferred_summary", "inferred_claims", "inferred_comparisons", "authors"),
    *("residual_bound", "line_variants", "line_sensitivity", "images"),
    *("controls", "controls_summary", "controls_poisson", "controls_comparisons"),
    *("unequal", "unequal_summary", "unequal_comparisons", "eigenvalues"),
]


def sweep_tables(root):
    return [f"sweep_{name}" for name in plan_of(root).sweeps]


def report_tables(root):
    return table_files(root, [*REPORT_TABLES, *sweep_tables(root)])


def figure_files(root, names):
    return expand(f"{root}/figures/{{name}}.{{kind}}", name=names, kind=["pdf", "png"])


def dataset_figure_files(root):
    return figure_files(root, [f"dataset_{name}" for name in plan_of(root).datasets])


def table_files(root, names):
    return expand(f"{root}/tables/{{name}}.csv", name=names)


def picture_files(root):
    return expand(f"{root}/pictures/{{name}}.npz", name=plan_of(root).config["images"]["pictures"])


def notebook_files(root):
    return expand(f"{root}/notebooks/{{name}}.ipynb", name=NOTEBOOKS)


def status_files(root, table="trials"):
    """Targets name these themselves, so that a failed fetch is always tried again."""
    collections = plan_of(root).collections(table.removesuffix("_computed"))
    return [status_file(collection) for collection in collections]


def publishable(root):
    """The report, and all that it takes to draw it again."""
    return [
        *report_tables(root),
        *picture_files(root),
        f"{root}/run.json",
        *figure_files(root, [*REPORT_FIGURES, *sweep_tables(root)]),
        f"{root}/report.pdf",
    ]


def study_files(name):
    """What the target `frontier` or `suite` publishes."""
    return [*table_files(FULL, [name, f"{name}_summary"]), *figure_files(FULL, [name])]


# What `redraw` starts from, in the order of the outputs of the rule `restore`.
REDRAWN_TABLES = [*REPORT_TABLES, *sweep_tables(REDRAWN), "frontier", "suite"]
PUBLISHED_FILES = [
    *(PUBLISHED / f"{name}.csv" for name in REDRAWN_TABLES),
    *(PUBLISHED / "pictures" / Path(file).name for file in picture_files(REDRAWN)),
    PUBLISHED / "run.json",
]
