"""The bootstrap of rows, singly or in blocks."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mcde._arguments import significance_level, whole_number
from mcde._repetitions import repeat
from mcde._types import Floats, Integers, Seed
from mcde._warnings import BoundaryWarning, SmallSampleWarning, warn
from mcde.empirical._ranks import Ranks
from mcde.estimation._diagnosis import Finding
from mcde.resampling._replicates import Replicate, Replicated, Tally, refit
from mcde.resampling._summary import short_summary

if TYPE_CHECKING:
    from statsmodels.iolib.summary2 import Summary

    from mcde.estimation._model import CopulaModel
    from mcde.results._results import CopulaResults

_FEW_BLOCKS = 10


class BootstrapResults(Replicated):
    """Estimates from resampled rows, as ``CopulaResults.bootstrap`` returns them.

    Attributes
    ----------
    results : CopulaResults
        The fit that was resampled.
    block_length : int
        The number of consecutive rows that were drawn together.
    """

    def __init__(self, results: CopulaResults, tally: Tally, block_length: int) -> None:
        self.results, self.block_length, self._tally = results, block_length, tally

    def __repr__(self) -> str:
        return (
            f"<BootstrapResults of {self.results.model.endog_names}: {self.n_boot} replicates, "
            f"{self.n_failed} failed, {self._tally.at_bound.any(axis=1).sum()} at a bound>"
        )

    @property
    def params(self) -> pd.Series:
        """The estimates from the data."""
        return self.results.params

    @property
    def replicates(self) -> pd.DataFrame:
        """The estimates of each replicate that did not fail, one a row."""
        return pd.DataFrame(self._tally.values, columns=self.params.index, copy=True)

    @property
    def n_at_bound(self) -> pd.Series:
        """For each parameter, the number of replicates at a bound. They are kept."""
        return self.results._labelled(self._tally.at_bound.sum(axis=0))

    @property
    def bse(self) -> pd.Series:
        """The standard errors: the roots of the diagonal of `cov_params`."""
        return self.results._labelled(np.linalg.norm(self._root(), axis=0))

    def cov_params(self) -> pd.DataFrame:
        """The covariance of the replicates; NaN for a parameter that is fixed or at a bound.

        A few replicates near the Gaussian limit would decide the variance of df, so that is
        measured on log(1 + 2 / df) and carried back by the delta method.
        """
        root, names = self._root(), self.params.index
        return pd.DataFrame(root.T @ root, index=names, columns=names)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """Percentile intervals of level 1 - ``alpha``, in columns 0 and 1.

        The replicates are first moved so that their median is the estimate, on a scale that
        keeps them in range. Those at a bound stay there.
        """
        tail = significance_level(alpha) / 2
        if (len(self._tally.values) + 1) * tail < 1 - 1e-9:
            warn(
                f"{len(self._tally.values)} replicates do not reach the ends of an interval with "
                f"alpha = {alpha:g}, so it is too short. Use an n_boot of at least "
                f"{np.ceil(1 / tail) - 1:.0f}.",
                SmallSampleWarning,
            )
        space, coordinates = self.results.model._space, self._coordinates()
        shift = space.coordinates(self.results._solution.params) - np.median(coordinates, axis=0)
        centred = np.where(self._tally.at_bound, coordinates, coordinates + shift)
        low, high = np.quantile(centred, [tail, 1 - tail], axis=0, method="weibull")
        # Beyond the range that was searched, nothing is ruled out.
        least, most = (space.spread(lambda kind, i=i: kind.limits[i]) for i in (0, 1))
        ends = [
            np.where(low <= space.lower, least, space.params(low)),
            np.where(high >= space.upper, most, space.params(high)),
        ]
        return pd.DataFrame(np.where(space.free, ends, np.nan).T, index=self.params.index)

    def summary(self, *, alpha: float = 0.05) -> Summary:
        """A ``statsmodels.iolib.summary2.Summary`` of the estimates and the replicates."""
        table = pd.concat([self.params, self.bse, self.conf_int(alpha), self.n_at_bound], axis=1)
        table.columns = ["coef", "std err", f"[{alpha / 2:g}", f"{1 - alpha / 2:g}]", "at bound"]
        facts = {
            "Model": self.results.model.endog_names,
            "Block length": self.block_length,
            "Replicates": self.n_boot,
            "Failed": self.n_failed,
        }
        notes = [f"Warning: {finding.message}" for finding in self._findings()]
        return short_summary("Bootstrap Results", facts, table, notes)

    def _coordinates(self) -> Floats:
        with np.errstate(all="ignore"):  # a fixed value may lie at the very end of its scale
            found = np.array(list(map(self.results.model._space.coordinates, self._tally.values)))
        return np.nan_to_num(found, posinf=0.0, neginf=0.0)

    def _root(self) -> Floats:
        space = self.results.model._space
        linear = self._coordinates() * space.slopes(self.results._solution.params)
        values = np.where(space.is_shape, linear, self._tally.values)
        values = np.where(self.results._estimated, values, np.nan)
        return (values - values.mean(axis=0)) / np.sqrt(len(values) - 1)

    def _findings(self) -> list[Finding]:
        findings = self._tally.findings()
        at_bound = self.results.at_bound
        if at_bound.any():
            message = (
                f"{at_bound.idxmax()} is at its bound, where the bootstrap is not consistent: it "
                "gets no standard error, and its interval is a rough guide only. Fix the "
                "parameter, or choose a family that has the estimate inside its range."
            )
            findings.append(Finding(message, BoundaryWarning))
        rows = self.results.nobs
        if self.block_length > 1 and rows < _FEW_BLOCKS * self.block_length:
            message = (
                f"{rows} rows hold fewer than {_FEW_BLOCKS} blocks of {self.block_length}, so "
                "the standard errors are too small. Use a shorter block_length."
            )
            findings.append(Finding(message, SmallSampleWarning))
        return findings


def bootstrap(
    results: CopulaResults,
    n_boot: int,
    *,
    block_length: int,
    rng: Seed,
    n_jobs: int | None,
    progress: bool,
) -> BootstrapResults:
    model = results.model
    n_boot = whole_number("n_boot", n_boot, least=2)
    rows = model._sample.ranks.size
    block_length = whole_number("block_length", block_length, least=1, most=rows // 2)
    task = partial(_replicate, model, block_length)
    outcomes = repeat(task, n_boot, rng, n_jobs=n_jobs, progress=progress, label="bootstrap")
    found = BootstrapResults(results, Tally.of(outcomes), block_length)
    for finding in found._findings():
        warn(*finding)
    return found


def circular_blocks(size: int, block_length: int, rng: np.random.Generator) -> Integers:
    """Runs of consecutive rows that wrap around, so that every row is drawn equally often."""
    starts = rng.integers(size, size=-(-size // block_length))
    return (starts[:, None] + np.arange(block_length)).ravel()[:size] % size


def resampled_ranks(ranks: Ranks, rows: Integers, rng: np.random.Generator) -> Ranks:
    """The ranks of ``rows``, with the ties of the data but none that the resampling made.

    Copies of a row would count each other in the empirical copula, which moves the estimate by
    half a standard error or more. So they take a random order, afresh in each column.
    """
    high = ranks.high[:, rows]
    return Ranks.of(high + (high == ranks.low[:, rows]) * rng.random(high.shape) / 2)


def _replicate(model: CopulaModel, block_length: int, rng: np.random.Generator) -> Replicate | str:
    ranks = model._sample.ranks
    rows = circular_blocks(ranks.size, block_length, rng)
    fitted = refit(model, resampled_ranks(ranks, rows, rng))
    if isinstance(fitted, str):
        return fitted
    _, solution = fitted
    return Replicate(solution.params, solution.at_bound)
