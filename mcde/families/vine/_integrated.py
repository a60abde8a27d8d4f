"""What a vine and its margins have only by integration."""

from __future__ import annotations

from itertools import combinations
from typing import Any, NoReturn

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Booleans, Floats
from mcde._warnings import AccuracyWarning, warn
from mcde.empirical._dominance import count_below
from mcde.empirical._ranks import Ranks
from mcde.families._boxes import box_probabilities
from mcde.families._chain import NoConditionalsError
from mcde.families._law import Conditioned, Estimate, Evaluation, Law, TailDependence
from mcde.families._parameters import Parameters
from mcde.families._points import Points
from mcde.families._spans import Event, Span

_DRAWS = 2**15
_DOUBTFUL = 0.01  # a relative error


class Integrated(Law):
    """A law that gives `conditioned`, from which the rest follows."""

    def orthant(self, flip: Booleans, points: Points, slack: float = 0.0) -> Estimate:
        return Estimate(np.zeros(points.size), np.full(points.size, np.inf))

    def cdf_estimate(self, points: Points) -> Estimate:
        return box_probabilities(self, Points(np.zeros(points.shape)), points)

    def log_cdf(self, points: Points, gradient: bool = False, slopes: bool = False) -> Evaluation:
        value, error = self.cdf_estimate(points)
        if (doubtful := error > _DOUBTFUL * value).any():
            warn(
                "A vine's CDF is a numerical integral, and may be off by "
                f"{np.max(error[doubtful] / value[doubtful]):.0%} at some of these points. "
                "cdf(u, return_error=True) gives each error.",
                AccuracyWarning,
            )
        return Evaluation(np.log(value))

    def even_draws(self, event: Event | None = None, size: int = _DRAWS, seed: int = 0) -> Floats:
        """The same quasi-random numbers serve every call."""
        walk = self.conditioned(event or {})
        assert walk is not None
        with np.errstate(all="ignore"):
            return walk.draws(size, np.random.default_rng(seed), quasi=True)

    def kendall_tau(self) -> Any:
        from scipy.stats import kendalltau

        draws, matrix = self.even_draws(), np.eye(self.dim)
        for i, j in combinations(range(self.dim), 2):
            checkpoint()
            matrix[i, j] = matrix[j, i] = kendalltau(draws[i], draws[j]).statistic
        return matrix

    def spearman_rho(self) -> Any:
        return np.corrcoef(self.even_draws())

    def tail_dependence(self) -> TailDependence:
        unknown = np.where(np.eye(self.dim), 1.0, np.nan)
        return TailDependence(unknown, unknown.copy())

    def kendall_tail(self, t: Points) -> Estimate:
        """From draws with some coordinate above t, of which the others give the CDF at each."""
        tail = Span(t.u[0], 1.0, t.complement[0], 0.0)
        size = 2 ** int(np.log2(_DRAWS / self.dim))
        draws = np.hstack([self.even_draws({j: tail}, size, j) for j in range(self.dim)])
        counts = np.maximum(np.sum(draws >= tail.low, axis=0), 1)
        weights, high = 1 / (size * counts), Ranks.of(draws).high  # in units of 1 - t
        inside = counts == self.dim
        beyond = weights.sum() - count_below(high, high[:, inside], weights)
        hits, near = np.sum(beyond < 1), np.sum(np.abs(beyond - 1) < 1 / size**0.5 / 4)
        # The hits are a count, and so is the CDF that decides them.
        unit = tail.width / (size * self.dim)
        return Estimate(unit * hits, unit * (3 * (hits + 1) ** 0.5 + near / 2))


class VineMargin(Integrated):
    """Some columns of a vine, which no edge of its first tree joins."""

    def __init__(self, whole: Law, columns: list[int], names: tuple[str, ...]) -> None:
        self._whole, self._columns, self._names, self.dim = whole, columns, names, len(columns)

    @property
    def params(self) -> Floats:
        return self._whole.params

    def parameters(self) -> tuple[Parameters, ...]:
        return self._whole.parameters()

    def identity(self) -> tuple[object, ...]:
        return self._whole, *self._columns

    def margin(self, columns: list[int]) -> Law:
        return self._whole.margin([self._columns[j] for j in columns])

    def conditioned(self, event: Event) -> Conditioned:
        spans: dict[int, Span] = {self._columns[j]: span for j, span in event.items()}
        walk = self._whole.conditioned(spans)
        assert walk is not None
        return _OfColumns(walk, self._columns)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self._whole.sample(size, rng)[self._columns]

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        names = ", ".join(repr(self._names[j]) for j in self._columns)
        raise NoConditionalsError(
            f"This needs the copula of {names} alone, which this vine has only as an integral. Fit "
            "a copula to those columns, or use a pair that the first tree joins."
        )

    log_pdf = log_cdf = rosenblatt = inverse_rosenblatt = _refuse


class _OfColumns(Conditioned):
    def __init__(self, whole: Conditioned, columns: list[int]) -> None:
        self._whole, self._columns = whole, columns

    def probability(self) -> Estimate:
        return self._whole.probability()

    def draws(self, size: int, rng: np.random.Generator, quasi: bool) -> Floats:
        return self._whole.draws(size, rng, quasi)[self._columns]
