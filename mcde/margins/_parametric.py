"""A SciPy distribution as a margin."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import expit, logit

from mcde._types import Floats
from mcde.margins._margin import Margin, Split

SCALES = "linear", "log", "logit", "location"

_TABLE_STEP = 0.02  # in logits
_CANCELS_BELOW = 0.01


@dataclass(frozen=True, eq=False)
class Parametric(Margin):
    """``free`` names the estimated parameters, each with the one of `SCALES` that it moves on."""

    family: Any
    params: dict[str, Any]
    free: dict[str, str] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return str(self.family.name)

    @property
    def is_discrete(self) -> bool:
        return hasattr(self.family, "pmf")

    @property
    def is_counted(self) -> bool:
        return self.is_discrete

    @property
    def size(self) -> int:
        return len(self.free)

    def moved(self, shift: Floats) -> Parametric:
        """Further axes of ``shift`` give as many members at once."""
        params = dict(self.params)
        for (name, scale), step in zip(self.free.items(), shift, strict=True):
            if scale == "log":
                params[name] = params[name] * np.exp(step)
            elif scale == "logit":
                params[name] = expit(logit(params[name]) + step)
            else:
                unit = self.params.get("scale", 1.0) if scale == "location" else 1.0
                params[name] = params[name] + unit * step
        return replace(self, params=params)

    def split(self, x: Floats, strict: bool = False) -> Split:
        above = self.family.sf(x, **self.params)
        below = 1 - above
        if np.any(below < _CANCELS_BELOW):
            below = np.where(below < _CANCELS_BELOW, self.family.cdf(x, **self.params), below)
        if not (strict and self.is_discrete):
            return Split(below, above)
        mass, is_first = self.family.pmf(x, **self.params), x <= self.support()[0]
        below, above = np.maximum(below - mass, 0.0), np.minimum(above + mass, 1.0)
        return Split(np.where(is_first, 0.0, below), np.where(is_first, 1.0, above))

    def values(self, at: Split) -> Floats:
        found = self.family.ppf(at.below, **self.params)
        far = np.flatnonzero(at.above < 1e-4)
        if far.size:
            found[far] = self.family.isf(at.above[far], **self.params)
        return np.maximum(found, self.support()[0]) if self.is_discrete else found

    def rough_values(self, at: Split) -> Floats:
        logits = at.logit
        places = (logits - logits.min()) / _TABLE_STEP
        nodes = int(places.max()) + 2
        if self.is_discrete or nodes > logits.size / 2:
            return self.values(at)
        table = self.values(Split.of_logit(logits.min() + _TABLE_STEP * np.arange(nodes)))
        left = places.astype(int)
        return table[left] + (places - left) * np.diff(table)[left]

    def log_density(self, x: Floats) -> Floats:
        return np.full(x.shape, -np.inf) if self.is_discrete else self.log_likelihood(x)

    def log_likelihood(self, x: Floats) -> Floats:
        function = self.family.logpmf if self.is_discrete else self.family.logpdf
        return function(x, **self.params)

    def support(self) -> tuple[Any, Any]:
        """NaN for parameters that are out of range."""
        return self.family.support(**self.params)

    def parameters(self) -> dict[str, float]:
        return {name: float(value) for name, value in self.params.items()}


def is_family(candidate: Any) -> bool:
    from scipy.stats import rv_continuous, rv_discrete

    return isinstance(candidate, rv_continuous | rv_discrete)


def shape_names(family: Any) -> list[str]:
    return (family.shapes or "").replace(",", " ").split()


def parameter_names(family: Any) -> list[str]:
    return [*shape_names(family), "loc"] + ["scale"] * (not hasattr(family, "pmf"))


def frozen_margin(distribution: Any) -> Parametric:
    family = distribution.dist
    names = parameter_names(family)
    given = {"loc": 0.0, "scale": 1.0} | dict(zip(names, distribution.args, strict=False))
    given |= distribution.kwds
    return checked(Parametric(family, {name: given[name] for name in names}))


def checked(margin: Parametric) -> Parametric:
    if any(np.ndim(value) for value in margin.params.values()):
        raise ValueError(
            f"This {margin.label} has an array for a parameter. Give one distribution a column."
        )
    if not np.isfinite(list(margin.params.values())).all() or np.isnan(margin.support()).any():
        raise ValueError(
            f"{margin.label} has no member with the parameters {margin.parameters()}. See its "
            "page in SciPy's manual."
        )
    return margin
