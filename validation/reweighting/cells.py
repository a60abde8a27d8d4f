"""The models and the kinds of contamination that the study crosses."""

import zlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import rankdata

import mcde
from mcde._types import Floats
from mcde.families._copula import law_of

SEED = 61803  # no choice in the estimator was made on its samples

# Each takes the rows that it replaces, and as many independent uniforms.
Contamination = Callable[[Floats, Floats], Floats]


def _corner(first: int, others: int, width: float = 0.001) -> Contamination:
    def near(rows: Floats, noise: Floats) -> Floats:
        return np.abs(np.where(np.arange(rows.shape[1]) == 0, first, others) - width * noise)

    return near


def _half_and_half(rows: Floats, noise: Floats) -> Floats:
    return np.where(np.arange(len(rows))[:, None] % 2, noise, _corner(0, 1)(rows, noise))


CONTAMINATIONS: dict[str, Contamination] = {
    "independent": lambda _, noise: noise,
    "corner": _corner(0, 1),
    "corner (1, 0)": _corner(1, 0),
    "corner (0, 0)": _corner(0, 0),
    "corner (1, 1)": _corner(1, 1),
    "wide corner": _corner(0, 1, width=0.2),
    "half and half": _half_and_half,
    "wide noise": lambda _, noise: ndtr(3 * ndtri(noise)),
    "reversed": lambda rows, _: np.column_stack([1 - rows[:, 0], rows[:, 1:]]),
    "one column": lambda rows, noise: np.column_stack([noise[:, 0], rows[:, 1:]]),
}


class Cell(NamedTuple):
    copula: mcde.Copula
    percent: int = 0
    kind: str = "independent"
    rows: int = 1000
    ties: str = ""  # "40% zeros", or the number of levels, as in "5 levels"
    screen: bool = False
    effort: float = 1.0  # the share of the repetitions that it gets

    @property
    def bad_rows(self) -> int:
        """The number of contaminated rows, which come first."""
        return self.rows * self.percent // 100

    @property
    def labels(self) -> dict[str, str]:
        copula = self.copula
        model = f"{type(copula).__name__} {copula.params[0]:g}"
        model += f", d {copula.dim}" * (copula.dim > 2) + f", n {self.rows}" * (self.rows != 1000)
        model += ", unstructured" * (copula.params.size > 2)
        rows = f"{self.percent}% {self.kind}" if self.percent else "clean"
        rows += ", screened" * self.screen
        return {"Model": model, "Rows": rows + f", {self.ties}" * bool(self.ties)}

    @property
    def name(self) -> str:
        return ", ".join(self.labels.values())

    def repetitions(self, usual: int) -> int:
        return max(2, round(usual * self.effort))

    @property
    def options(self) -> dict[str, Any]:
        """The arguments that fit the true family."""
        structure = getattr(self.copula, "structure", "unstructured")
        return {"family": law_of(self.copula).name, "structure": structure}

    def sample(self, repetition: int) -> Floats:
        rng = np.random.default_rng([SEED, zlib.crc32(self.name.encode()), repetition])
        data = self.copula.rvs(self.rows, rng)
        replaced = data[: self.bad_rows]
        replaced[:] = CONTAMINATIONS[self.kind](replaced, rng.random(replaced.shape))
        if self.screen:  # on this scale no value gives a cluster away
            return rankdata(data, axis=0)
        if self.ties.endswith("levels"):
            return np.floor(data * int(self.ties.split()[0]))
        return np.maximum(data, 0.4) if self.ties else data


def _usual(*copulas: mcde.Copula, rows: int = 1000, effort: float = 1.0) -> list[Cell]:
    cases = [(0, "independent"), (5, "independent"), (5, "corner")]
    return [Cell(copula, *case, rows, effort=effort) for copula in copulas for case in cases]


_CLAYTON, _GUMBEL, _GAUSSIAN = mcde.Clayton(4.0), mcde.Gumbel(3.0), mcde.Gaussian(0.85)
_BANDED = 0.7 ** np.abs(np.subtract.outer(np.arange(5), np.arange(5)))

TARGETS = _usual(_CLAYTON, _GUMBEL, _GAUSSIAN)

OTHERS = {
    "Other families": _usual(mcde.Frank(10.0), mcde.Joe(4.0))
    + _usual(mcde.StudentT(0.85, 4.0), effort=0.5)
    + [Cell(mcde.StudentT(0.85, 4.0), 10, effort=0.5)],
    "Weak dependence": _usual(mcde.Clayton(0.5), mcde.Gaussian(0.3), mcde.Gaussian(0.1)),
    "More contamination": [
        *(
            Cell(copula, percent, kind)
            for copula in (_CLAYTON, _GUMBEL, _GAUSSIAN)
            for kind in ("independent", "corner")
            for percent in (10, 20)
        ),
        *(Cell(_GUMBEL, 35, kind) for kind in ("independent", "corner")),
    ],
    "Other contamination": [
        Cell(copula, 5, kind)
        for copula in (_CLAYTON, _GUMBEL)
        for kind in list(CONTAMINATIONS)[2:-1]
    ],
    "More columns": [
        Cell(copula, percent, kind, effort=0.5)
        for copula in (mcde.Joe(2.0, 5), mcde.Gaussian(_BANDED), mcde.Clayton(2.0, 20))
        for percent, kind in [(0, "corner"), (5, "independent"), (5, "corner"), (5, "one column")]
    ],
    "Other sizes": [
        *(Cell(_CLAYTON, percent, "corner", rows) for rows in (20, 40) for percent in (0, 10)),
        *_usual(_CLAYTON, rows=100),
        *_usual(_CLAYTON, rows=10_000, effort=0.5),
    ],
}

TIED = [
    Cell(copula, percent, "corner", ties=ties)
    for copula in (mcde.Clayton(3.0), mcde.Gumbel(2.5), mcde.Gaussian(0.8), mcde.Frank(5.0))
    for ties in ("40% zeros", "5 levels", "10 levels")
    for percent in (0, 5)
]

OTHERS["Other tied tables"] = [
    *(
        Cell(_CLAYTON, percent, kind, ties="3 levels")
        for percent, kind in [(0, "corner"), (5, "corner")]
    ),
    *(Cell(_GUMBEL, 5, ties=ties) for ties in ("40% zeros", "7 levels")),
    *(Cell(_GUMBEL, 15, "corner", ties=ties) for ties in ("40% zeros", "7 levels")),
    *(Cell(_GUMBEL, percent, "corner", 100, "7 levels") for percent in (0, 5)),
    *(
        Cell(mcde.Clayton(3.0, 4), percent, "corner", ties=ties, effort=0.25)
        for ties in ("40% zeros", "7 levels")
        for percent in (0, 5)
    ),
]

OTHERS["With screen=True"] = [
    Cell(copula, percent, kind, screen=True)
    for copula in (_CLAYTON, _GUMBEL, mcde.Gaussian(0.1))
    for percent, kind in [(0, "corner"), (5, "corner (0, 0)"), (5, "corner (1, 1)")]
] + [Cell(mcde.Gaussian(0.1), 5, "corner", screen=True)]

# Each with the family that is fitted.
RESAMPLED = [
    *((cell, "clayton") for cell in _usual(_CLAYTON)),
    (Cell(_GUMBEL, 5, "independent", effort=0.5), "gaussian"),
    (Cell(_GUMBEL, 5, "corner", effort=0.5), "gaussian"),
]
