# Replication of "Harmonic Extension" (Shi, Sun and Tian 2015). docs/workflow.md draws the rules.

from snakemake.utils import min_version

min_version("9.27")


# From the config to the plan, and from the plan to the names of files.
include: "workflow/rules/common.smk"
include: "workflow/rules/machine.smk"
include: "workflow/rules/lookups.smk"
include: "workflow/rules/targets.smk"
# The paper's Figure 2, and every other study of labels: fetch, prepare, factorise, solve, aggregate.
include: "workflow/rules/data.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/tables.smk"
# Its Figure 1, its theorems, and the experiment on images.
include: "workflow/rules/side_studies.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/publish.smk"


rule all:
    """Figures, tables, verdicts, the report and the notebooks."""
    default_target: True
    input:
        statuses=status_files(FULL, "trials"),
        results=publishable(FULL),
        dataset_figures=dataset_figure_files(FULL),
        notebooks=notebook_files(FULL),


rule figures:
    """The paper's two figures and their tables alone."""
    input:
        statuses=status_files(FULL, "trials"),
        figures=figure_files(FULL, ["figure1", "figure2"]),
        tables=table_files(FULL, ["trials", "summary"]),


rule redraw:
    """Every figure and the report from the published tables, with no solve and no download."""
    input:
        figures=figure_files(
            REDRAWN, [*contents.REPORT_FIGURES, "frontier", "suite", *sweep_tables(REDRAWN)]
        ),
        dataset_figures=dataset_figure_files(REDRAWN),
        report=f"{REDRAWN}/report.pdf",


rule quick:
    """Every stage on bundled and synthetic data, with no network."""
    input:
        statuses=lambda _: status_files(QUICK, "trials"),
        results=lambda _: publishable(QUICK),
        dataset_figures=lambda _: dataset_figure_files(QUICK),
        # No notebook shows a trial run, so one is enough to try that stage.
        notebook=notebook_files(QUICK)[:1],


rule compare:
    """The config's `own_methods` beside ours: trials, paired intervals, a table and a figure."""
    input:
        statuses=status_files(FULL, "compare"),
        tables=expand(rules.compare_tables.output, root=FULL),
        figures=figure_files(FULL, ["compare"]),


rule sweeps:
    """The table and the figure of each entry of `sweeps` in the config."""
    input:
        statuses=status_files(FULL, *sweep_tables(FULL)),
        tables=table_files(FULL, sweep_tables(FULL)),
        figures=figure_files(FULL, sweep_tables(FULL)),


rule frontier:
    """Later methods on the whole of each dataset."""
    input:
        statuses=status_files(FULL, "frontier"),
        results=study_files("frontier"),


rule suite:
    """The method auto beside its rivals, on many datasets."""
    input:
        statuses=status_files(FULL, "suite"),
        results=study_files("suite"),


rule glm_readings:
    """Other readings of GLM, and how far each is from the authors' curves."""
    input:
        statuses=status_files(FULL, "inferred"),
        results=rules.reading_tables.output,


onstart:
    share_machine()


onsuccess:
    report_missing_data()


onerror:
    report_missing_data()
