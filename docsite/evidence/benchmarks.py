"""Looking up the rows of benchmarks.csv."""

import pandas as pd

from docsite.evidence import published

_OURS = "harmonic-extension"


class Benchmark:
    """One case of `./run benchmark`."""

    def __init__(self, case: str) -> None:
        table = published.table("benchmarks")
        self.rows = table[table["case"] == case]
        if self.rows.empty:
            raise LookupError(f"benchmarks.csv has no case {case!r}.")

    @property
    def works(self) -> list[str]:
        return list(self.rows["work"].unique())

    @property
    def processor(self) -> str:
        return str(self.rows["processor"].iloc[0])

    def ours(self, work: str) -> pd.Series:
        return self.row(work, _OURS)

    def peers(self, work: str) -> list[pd.Series]:
        rows = self.rows[(self.rows["work"] == work) & (self.rows["implementation"] != _OURS)]
        return [row for _, row in rows.iterrows()]

    def row(self, work: str, implementation: str = "") -> pd.Series:
        """The work's first row whose implementation begins so."""
        found = self.find(work, implementation)
        if found is None:
            raise LookupError(f"benchmarks.csv has no row for {work!r} by {implementation!r}.")
        return found

    def find(self, work: str, implementation: str = "") -> pd.Series | None:
        """As `row`, for one that may not have been run."""
        begins_so = self.rows["implementation"].str.startswith(implementation)
        rows = self.rows[(self.rows["work"] == work) & begins_so]
        return None if rows.empty else rows.iloc[0]
