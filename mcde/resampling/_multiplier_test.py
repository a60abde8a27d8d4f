"""The Cramér-von Mises test of a fit, with replicates from multipliers in place of refits.

Random weights on the rows move the empirical copula, the ranks and, through the influence values,
the estimate. To first order those moves are distributed as the residuals of a true family are.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from mcde._progress import Stage, checkpoint
from mcde._types import Floats
from mcde.empirical._perturbation import fill_perturbations
from mcde.empirical._ranks import times
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import SLIGHT_BIAS, OfRows, bias_of_ties
from mcde.resampling._mixture_hypothesis import background_of
from mcde.resampling._multipliers import draw_multipliers
from mcde.resampling._replicates import share_reaching
from mcde.resampling._residuals import Residuals, residuals_by_pair

_MOST_KEPT = 2**22  # values: of the residuals, or else of the multipliers that share one pass
_VALUES_A_SWEEP, _WIDTHS = 2**17, (16, 64)
_FEW_APART = 25  # the rows, times 1 less the strongest rank correlation
_RIDGE = 1e-10


class MultiplierTest(NamedTuple):
    statistic: float
    replicates: Floats

    @property
    def pvalue(self) -> float:
        return share_reaching(self.statistic, self.replicates)


def multiplier_test(fit: Fit, count: int, rng: np.random.Generator) -> MultiplierTest:
    """It sums over the pairs of columns, and allows for the dependence that ``fit`` does."""
    sums, rows = _SumsOfSquares(fit), fit.problem.nobs
    if sums.is_saturated():
        return MultiplierTest(sums.observed, np.full(count, sums.observed))
    width = int(np.clip(_VALUES_A_SWEEP // rows, *_WIDTHS))
    widths = [min(width, count - start) for start in range(0, count, width)]
    at_once = 1 if sums.keeps_pairs else max(1, _MOST_KEPT // (rows * width))
    draw, found = partial(draw_multipliers, fit.dependence, rng, rows), []
    with Stage(total=count) as stage:
        for start in range(0, len(widths), at_once):
            found.append(sums.replicated([draw(each) for each in widths[start : start + at_once]]))
            stage.done += found[-1].size
    return MultiplierTest(sums.observed, np.concatenate(found))


class _SumsOfSquares:
    """Those of the residuals, with the model taken as linear in its parameters.

    Influence values say nothing of an estimator's bias. Where that can match its error, or they
    are lacking, each sum is taken at the parameters that make it least.
    """

    def __init__(self, fit: Fit) -> None:
        from scipy.sparse import coo_array

        ranks, background = fit.kept_ranks, 0.0 if fit.verdicts is None else background_of(fit)
        self._rows = slice(None) if fit.verdicts is None else fit.verdicts.kept
        self._weights = times(np.ones(ranks.size), ranks.weights)
        self._moved = np.append(fit.estimated, background > 0)
        self._influence = None if background or _is_biased(fit) else _influence_of(fit)
        self._make_pairs = partial(residuals_by_pair, fit.plain, ranks, background)
        self.keeps_pairs = ranks.dim == 2 or ranks.size * ranks.dim**2 <= _MOST_KEPT
        self._kept_pairs = list(self._make_pairs()) if self.keeps_pairs else []

        squares, products, entries = np.zeros(1), np.zeros((self._moved.size, 1)), []
        for pair in self._pairs():
            weighted = pair.gradient * self._weights
            squares += self._weights @ pair.values**2
            products[pair.places, 0] += weighted @ pair.values
            entries.append([weighted @ pair.gradient.T, *np.meshgrid(pair.places, pair.places)])
        values, *places = (np.ravel(each) for each in zip(*entries, strict=True))
        gram = coo_array((values, tuple(places)), shape=(self._moved.size,) * 2).tocsr()
        self._gram = gram[self._moved][:, self._moved]
        unmoved = np.zeros((fit.problem.nobs, 1))
        self.observed = float(self._after_steps(squares, products, unmoved)[0])

    def is_saturated(self) -> bool:
        """Whether the ties leave so few cells that the parameters can match them all."""
        cells = 0
        for pair in self._pairs():
            cells += pair.inner_corners
            if cells > self._moved.sum():
                return False
        return True

    def replicated(self, blocks: list[Floats]) -> Floats:
        """One sum for each column of each block of multipliers."""
        shares = self._weights / self._weights.sum()
        kept = (each[self._rows] for each in blocks)
        shifts = [(each - shares @ each) * shares[:, None] for each in kept]
        squares = [np.zeros(each.shape[1]) for each in blocks]
        products = [np.zeros((self._moved.size, each.shape[1])) for each in blocks]
        for pair in self._pairs():
            weighted = pair.gradient * self._weights
            for shift, square, product in zip(shifts, squares, products, strict=True):
                checkpoint()
                moves, tree = np.empty(shift.shape), np.empty((len(shift) + 1, shift.shape[1]))
                fill_perturbations(pair.high, pair.order, pair.slopes, shift, tree, moves)
                product[pair.places] += weighted @ moves
                square += self._weights @ np.square(moves, out=moves)
        return np.concatenate(list(map(self._after_steps, squares, products, blocks)))

    def _pairs(self) -> Iterable[Residuals]:
        return self._kept_pairs or self._make_pairs()

    def _after_steps(self, squares: Floats, products: Floats, multipliers: Floats) -> Floats:
        """The sums once the parameters have moved, from the residuals' products with the slopes."""
        products = products[self._moved]
        if self._influence is None:
            steps = self._least_squares(products)
        else:
            steps = self._influence @ multipliers
        return np.maximum(squares + (steps * (self._gram @ steps - 2 * products)).sum(axis=0), 0.0)

    def _least_squares(self, products: Floats) -> Floats:
        from scipy.sparse import diags_array
        from scipy.sparse.linalg import splu

        if not products.size:
            return products
        ridge = diags_array(_RIDGE * self._gram.diagonal() + np.finfo(float).tiny)
        return splu((self._gram + ridge).tocsc()).solve(products)


def _influence_of(fit: Fit) -> Floats | None:
    values = fit.influence()
    return None if np.isnan(values).any() else values


def _is_biased(fit: Fit) -> bool:
    """Ranks bias an estimate from few rows or strong dependence, and ties one at average ranks."""
    estimator, ranks = fit.problem.estimator, fit.kept_ranks
    strongest = np.abs(np.triu(np.corrcoef(ranks.high), 1)).max()
    if ranks.total * (1 - strongest) < _FEW_APART:
        return True
    at_averages = isinstance(estimator, OfRows) and not estimator.takes_boxes(fit.problem.margins)
    return at_averages and bias_of_ties(ranks) >= SLIGHT_BIAS
