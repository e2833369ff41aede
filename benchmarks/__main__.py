"""Run the benchmarks, replacing their rows in results/published/benchmarks.csv."""

import argparse
import platform
from pathlib import Path

import pandas as pd

from benchmarks import (
    automatic,
    blanks,
    calder,
    components,
    documents,
    meshes,
    peers,
    pictures,
    replication,
    scale,
    scattered,
    surfaces,
    texts,
    waits,
)
from benchmarks.measure import Row, blas_kernel
from harmonic_extension.core.files import write_text

OUTPUT = Path("results/published/benchmarks.csv")
COLUMNS = ["case", "work", "implementation", "seconds", "runs", "peak_gb"]
COLUMNS += ["accuracy", "agreement", "recall", "gflops", "error", "psnr", "disk_gb", "blas"]
COLUMNS += ["roc_area", "processor"]
CASES = {
    "default_target": replication.default_target,
    "quick": replication.quick,
    "compare": replication.compare,
    "pim_trial": replication.pim_trial,
    "calder": calder.calder,
    "given_graph": peers.given_graph,
    "mbo_draws": peers.mbo_draws,
    "points_to_labels": peers.points_to_labels,
    "scale": scale.scale,
    "predict": waits.predict,
    "sparse_text": waits.sparse_text,
    "large_table": waits.large_table,
    "first_call": waits.first_call,
    "components": components.components,
    "surfaces": surfaces.surfaces,
    "meshes": meshes.meshes,
    "scattered": scattered.scattered,
    "scattered_times": scattered.scattered_times,
    "blanks": blanks.blanks,
    "automatic": automatic.automatic,
    "suggestions": automatic.suggestions,
    "unlabelled_class": automatic.unlabelled_class,
    "another_batch": automatic.another_batch,
    "documents": documents.documents,
    "texts": texts.texts,
    "encoder": texts.encoder,
    "pictures": pictures.pictures,
    "untouched_pictures": pictures.untouched_pictures,
    "picture_times": pictures.picture_times,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run benchmark", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--scratch", type=Path, default=Path("results/scratch"))
    parser.add_argument("--processor", default=platform.machine(), help="its name, for the table")
    arguments = parser.parse_args()
    machine = {"processor": arguments.processor, "blas": blas_kernel()}
    arguments.scratch.mkdir(parents=True, exist_ok=True)
    for case in arguments.only:
        rows = []
        for row in CASES[case](arguments.scratch.resolve(), arguments.repeats):
            print(case, row, flush=True)
            rows.append({"case": case, "implementation": "harmonic-extension"} | machine | row)
        if rows:  # a case whose data is missing keeps its published rows
            _replace_rows(case, rows)


def _replace_rows(case: str, rows: list[Row]) -> None:
    if OUTPUT.exists():
        old = pd.read_csv(OUTPUT)
        # The default target's time is kept for each machine, since the README gives their range.
        elsewhere = (old["work"] == "whole workflow") & (old["processor"] != rows[0]["processor"])
        kept = (old["case"] != case) | (elsewhere & (case == "default_target"))
        rows = rows + old[kept].to_dict("records")
    rows = sorted(rows, key=lambda row: list(CASES).index(row["case"]))
    table = pd.DataFrame(rows, columns=COLUMNS)
    write_text(OUTPUT, table.to_csv(index=False, float_format="%.5g"))


if __name__ == "__main__":
    main()
