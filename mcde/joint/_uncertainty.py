"""The intervals of any function of a model, computed on first use."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy.special import ndtri

from mcde._arguments import significance_level
from mcde._progress import counted, watched
from mcde._types import Floats
from mcde._warnings import CovarianceWarning, Finding, warn
from mcde.joint._model import ImpossibleError, Model
from mcde.joint._replicates import COUNT, FEW, Estimation, Replicates

_LEAST_ALPHA = 0.01
_TOLERATED_FAILURES = 0.025


class Uncertainty:
    """``doubts`` says why intervals may be too short: by column, and under None for the copula."""

    def __init__(
        self,
        source: Estimation | Replicates | None,
        is_copula_estimated: bool = False,
        doubts: Iterable[tuple[int | None, Finding]] = (),
    ) -> None:
        self._source, self.is_copula_estimated = source, is_copula_estimated
        self.doubts = tuple(doubts)

    def __reduce__(self) -> tuple[Any, ...]:
        return Uncertainty, (self.replicates, self.is_copula_estimated, self.doubts)

    @property
    def replicates(self) -> Replicates | None:
        source = self._source
        if isinstance(source, Estimation):
            with np.errstate(all="ignore"):
                source = self._source = source.replicates()
        return source


class Spread:
    """The values that ``function`` takes over the replicates. It reads only ``columns``."""

    def __init__(
        self,
        fitted: Model,
        uncertainty: Uncertainty,
        function: Callable[[Model], Any],
        columns: Iterable[int],
        count: int = COUNT,
    ) -> None:
        self._fitted, self._uncertainty, self._function = fitted, uncertainty, function
        self._columns, self._count = sorted(set(columns)), count
        self._values: list[Any] = []

    @property
    def _needs_copula(self) -> bool:
        return len(self._columns) > 1 and self._uncertainty.is_copula_estimated

    @property
    def is_fixed(self) -> bool:
        return not (self._needs_copula or any(self._fitted.margins[j].size for j in self._columns))

    @property
    def doubts(self) -> list[Finding]:
        about = [*self._columns, *[None] * self._needs_copula]
        return [*dict.fromkeys(each for j, each in self._uncertainty.doubts if j in about)]

    @watched("intervals")
    def ends(self, value: Floats, alpha: Any) -> tuple[Floats, Floats]:
        alpha = significance_level(alpha)
        if self.is_fixed:
            return value, value
        if alpha < _LEAST_ALPHA:
            raise ValueError(
                f"alpha must be at least {_LEAST_ALPHA}, as the interval is read from {COUNT:,} "
                f"replicates; got {alpha}."
            )
        replicates = self._uncertainty.replicates
        assert replicates is not None
        if np.isnan(replicates.copula).any():
            message = "The copula's fit has no standard errors, so neither has this. See its notes."
            warn(message, CovarianceWarning)
            return value * np.nan, value * np.nan
        count = self._count if alpha >= 0.05 else COUNT
        with np.errstate(all="ignore"):
            waiting = range(len(self._values), count)
            self._values += counted(lambda k: self._at(replicates, k), waiting)
        values = np.sort([each for each in self._values[:count] if each is not None], axis=0)
        if len(values) < (1 - _TOLERATED_FAILURES) * count:
            warn(
                f"In {1 - len(values) / count:.0%} of the models that suit the data, the condition "
                "cannot happen. The interval is that of the others. Give a less extreme one.",
                CovarianceWarning,
            )
        if not len(values):
            return value * np.nan, value * np.nan
        with np.errstate(all="ignore"):
            low, high = _percentiles(values, alpha)
        return np.minimum(low, value), np.maximum(high, value)

    def _at(self, replicates: Replicates, k: int) -> Any:
        try:
            return self._function(replicates.model(self._fitted, k, self._columns))
        except ImpossibleError:
            return None


def _percentiles(ordered: Floats, alpha: float) -> Floats:
    """The tails of a few distinct values are read from a parabola through their normal plot."""
    count = len(ordered)
    outside, table = int(count * alpha / 2), ordered.reshape(count, -1)
    ends = table[[outside, -1 - outside]]
    if 3 <= count <= FEW:
        smooth = np.isfinite(table).all(axis=0) & (table[1:] > table[:-1]).all(axis=0)
        table, scores = table[:, smooth], ndtri((np.arange(count) + 0.5) / count)
        fit = np.vander(ndtri([alpha / 2, 1 - alpha / 2]), 3) @ np.linalg.pinv(np.vander(scores, 3))
        found = np.where(table[0] > 0, np.exp(fit @ np.log(table)), fit @ table)
        inner, outer = outside // 2, min(2 * outside + 1, count - 1)  # a stray value bends it
        ends[:, smooth] = found.clip(table[[inner, -1 - outer]], table[[outer, -1 - inner]])
    return ends.reshape(2, *ordered.shape[1:])
