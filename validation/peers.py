"""The conversion of pair copulas, by the densities that VineCopula and pyvinecopulib then give."""

import argparse
import json
import subprocess
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

import mcde
from mcde.families import _peers
from mcde.families._copula import law_of

RECORD = Path(__file__).with_suffix(".json")
POINTS = np.array([[0.2, 0.65], [0.9, 0.8], [0.04, 0.1], [0.97, 0.3]])
TOLERANCE = 1e-8

_PLAIN = [
    *(mcde.Independence(), mcde.Gaussian(0.6), mcde.StudentT(-0.4, 4.5), mcde.Frank(5)),
    *(mcde.Clayton(2), mcde.Gumbel(1.8), mcde.Joe(2.2), mcde.BB1(0.7, 1.6), mcde.BB6(1.5, 1.8)),
    *(mcde.BB7(1.8, 0.9), mcde.BB8(3, 0.7), mcde.Tawn(0.4, 1, 2.5), mcde.Tawn(1, 0.6, 2)),
    *(mcde.Clayton(0), mcde.BB1(0, 2), mcde.BB7(2, 0), mcde.BB8(2, 1)),
]


def cases(peer: str) -> list[mcde.Copula]:
    plain = [*_PLAIN, *[mcde.Tawn(0.4, 0.9, 2.5)] * (peer == "pyvinecopulib")]
    return [mcde.Rotated(each, flip) for each in plain for flip in product((False, True), repeat=2)]


def form(peer: str, copula: mcde.Copula) -> list[Any]:
    if peer == "VineCopula":
        return list(_peers.to_vinecopula(law_of(copula)))
    name, rotation, parameters = _peers.to_pyvinecopulib(law_of(copula))
    return [name, rotation, parameters.ravel().tolist()]


def _of_vinecopula(forms: list[Any]) -> list[list[float]]:
    u, v = (", ".join(map(str, column)) for column in POINTS.T)
    calls = (f"VineCopula::BiCopPDF(c({u}), c({v}), {a}, {b}, {c})" for a, b, c in forms)
    code = "\n".join(f'cat(sprintf("%.17g", {call}), "\\n")' for call in calls)
    done = subprocess.run(["Rscript", "-"], input=code, text=True, capture_output=True, check=True)
    return [list(map(float, line.split())) for line in done.stdout.splitlines()]


def _of_pyvinecopulib(copulas: list[mcde.Copula]) -> list[list[float]]:
    import pyvinecopulib as pv

    return [
        pv.Bicop(family=getattr(pv.BicopFamily, name), rotation=degrees, parameters=params)
        .pdf(POINTS)
        .tolist()
        for name, degrees, params in (_peers.to_pyvinecopulib(law_of(each)) for each in copulas)
    ]


def main() -> None:
    parser = argparse.ArgumentParser("python -m validation.peers", description=__doc__)
    parser.add_argument("--record", action="store_true", help="keep the values for the tests")
    options, record = parser.parse_args(), {}
    for peer in "VineCopula", "pyvinecopulib":
        copulas = cases(peer)
        forms = [form(peer, copula) for copula in copulas]
        theirs = _of_vinecopula(forms) if peer == "VineCopula" else _of_pyvinecopulib(copulas)
        gap = np.abs(np.array([copula.pdf(POINTS) for copula in copulas]) / theirs - 1).max()
        print(f"{peer}: {len(copulas)} copulas, largest relative difference {gap:.1e}")
        if not gap < TOLERANCE:
            raise SystemExit(f"That is above {TOLERANCE:g}.")
        record[peer] = list(zip(forms, theirs, strict=True))
    if options.record:
        RECORD.write_text(json.dumps(record) + "\n")


if __name__ == "__main__":
    main()
