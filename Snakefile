# Replication of "Harmonic Extension" (Shi, Sun and Tian 2015). See docs/workflow.md.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/images.smk"
include: "workflow/rules/suite.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/publish.smk"


rule all:
    """Figures, tables, verdicts, the report and the notebooks."""
    default_target: True
    input:
        everything(FULL),


rule figures:
    """The paper's two figures and their tables alone."""
    input:
        paper_figures(FULL),


rule quick:
    """Every stage on bundled and synthetic data, with no network."""
    input:
        everything(QUICK),


rule frontier:
    """Today's methods on the whole of each dataset."""
    input:
        status_files(FULL, "frontier"),
        study_files("frontier"),


rule suite:
    """The method auto beside its rivals, on many real datasets."""
    input:
        status_files(FULL, "suite"),
        study_files("suite"),


onsuccess:
    report_missing_data()


onerror:
    report_missing_data()
