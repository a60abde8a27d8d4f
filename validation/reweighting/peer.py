"""R's MMDCopula: run on the study's samples, or read from the record of an earlier run."""

import shutil
import subprocess
import tempfile
import zlib
from pathlib import Path

import numpy as np
import pandas as pd

from mcde._types import Floats
from mcde.families._copula import law_of
from validation.reweighting.cells import SEED, Cell

RECORD = Path(__file__).with_name("mmd_estimates.csv")
MISSING = 'R cannot load MMDCopula, so it was NOT run. Use install.packages("MMDCopula").'

_VERSIONS = """
named <- function(name) paste(name, getNamespaceVersion(name))
cat(named("MMDCopula"), named("VineCopula"), paste("R", getRversion()), sep = ", ")
"""


def versions() -> str | None:
    """Those of MMDCopula and what it runs on, or None if R cannot load it."""
    if shutil.which("Rscript") is None:
        return None
    done = subprocess.run(["Rscript", "-e", _VERSIONS], capture_output=True, text=True, check=False)
    return None if done.returncode else done.stdout


def run(cells: list[Cell], repetition: int) -> Floats:
    """For one sample of each cell, a row with the estimate and its processor seconds."""
    codes = [law_of(cell.copula).vinecopula_code for cell in cells]
    with tempfile.TemporaryDirectory() as folder:
        path, script = Path(folder) / "samples", Path(__file__).with_name("mmd.R")
        np.array([cell.sample(repetition) for cell in cells]).tofile(path)
        command = ["Rscript", *map(str, (script, path, cells[0].rows, SEED + repetition, *codes))]
        printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return np.loadtxt(printed.splitlines(), ndmin=2)


def record(cells: list[Cell], repetitions: int, path: Path = RECORD) -> None:
    """Add the estimates that the record lacks. A fit takes seconds, so each round is saved."""
    found = versions()
    if found is None:
        raise RuntimeError(MISSING)
    if not path.exists():
        path.write_text(f"# {found}\ncell,repetition,fingerprint,estimate\n")
    if recorded_versions(path) != found:
        raise RuntimeError(f"{path} is from {recorded_versions(path)}. Delete it to start afresh.")
    done = {cell.name: recorded(cell, path).size for cell in cells}
    for repetition in range(min(done.values()), repetitions):
        due = [cell for cell in cells if done[cell.name] <= repetition]
        lines = [
            f'"{cell.name}",{repetition},{_fingerprint(cell, repetition)},{estimate}\n'
            for cell, (estimate, _) in zip(due, run(due, repetition), strict=True)
        ]
        with path.open("a") as file:
            file.writelines(lines)


def recorded(cell: Cell, path: Path = RECORD) -> Floats:
    """The estimates for the first samples of ``cell``, checked to be of those very samples."""
    table = pd.read_csv(path, comment="#")
    table = table[table["cell"] == cell.name]
    if table["fingerprint"].tolist() != [_fingerprint(cell, i) for i in range(len(table))]:
        raise RuntimeError(f"The samples have changed since {path} was made. Record it afresh.")
    return table["estimate"].to_numpy(float)


def recorded_versions(path: Path = RECORD) -> str:
    return path.read_text().splitlines()[0].removeprefix("# ")


def _fingerprint(cell: Cell, repetition: int) -> int:
    """Of the ranks, which rounding on another platform leaves alone."""
    return zlib.crc32(cell.sample(repetition).argsort(axis=0).astype("<i4").tobytes())
