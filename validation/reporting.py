"""What the studies share in printing their results."""

import os
import platform
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd


def markdown(table: pd.DataFrame, number_format: str = ".3g") -> str:
    """The columns of ``table``, without its index, as an aligned Markdown table."""

    def cell(value: Any) -> str:
        if not isinstance(value, float):
            return str(value)
        return "" if pd.isna(value) else format(value, number_format)

    rows = [list(map(str, table.columns))]
    rows += [list(map(cell, row)) for row in table.itertuples(index=False)]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows)


def machine() -> str:
    """The hardware and versions that a measurement depends on."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    processor = names[0] if names else platform.machine()
    return f"{os.cpu_count()} cores of {processor}; Python {platform.python_version()}, {libraries}"
