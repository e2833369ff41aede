"""How the templates write numbers and tables. A missing number is written as nothing."""

import pandas as pd


def fixed(number: float, digits: int = 1) -> str:
    # Adding zero turns -0.0 into 0.0.
    return "" if pd.isna(number) else f"{round(number, digits) + 0.0:,.{digits}f}"


def signed(number: float) -> str:
    return "0.0" if round(number, 1) == 0 else f"{number:+.1f}"


def points(fraction: float, digits: int = 1) -> str:
    return fixed(100 * fraction, digits)


def percent(fraction: float, digits: int = 1) -> str:
    return "" if pd.isna(fraction) else f"{points(fraction, digits)}%"


def rounded(number: float) -> str:
    """Two significant digits, or all the whole ones."""
    return f"{number:,.0f}" if number >= 9.95 else f"{number:#.2g}"


def seconds(time: float) -> str:
    return f"{rounded(time)} s"


def minutes(time: float) -> str:
    count = round(time / 60)
    return "1 minute" if count == 1 else f"{count} minutes"


def gigabytes(size: float) -> str:
    return "" if pd.isna(size) else f"{size:.1f} GB"


def cost(row: pd.Series) -> str:
    """The time and the memory in a row of the benchmarks."""
    return f"{seconds(row['seconds'])}, {gigabytes(row['peak_gb'])}"


def markdown(table: pd.DataFrame, digits: int = 1) -> str:
    """The table, with its index as the first columns."""
    cells = table.map(lambda cell: fixed(cell, digits) if isinstance(cell, float) else cell)
    return cells.reset_index().to_markdown(index=False, tablefmt="github", disable_numparse=True)


FILTERS = {
    function.__name__: function
    for function in (
        fixed,
        signed,
        points,
        percent,
        rounded,
        seconds,
        minutes,
        gigabytes,
        cost,
        markdown,
    )
}
