"""The bootstrap of rows, singly, in blocks or by clusters."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mcde._arguments import whole_number
from mcde._repetitions import repeat
from mcde._types import Floats, Integers
from mcde._warnings import BoundaryWarning, DependentRowsWarning, Finding, SmallSampleWarning, warn
from mcde.empirical._ranks import Ranks
from mcde.estimation._dependence import Clusters, Serial
from mcde.estimation._dependent_fit import doubts_of_dependence, has_unheeded_order
from mcde.estimation._fit import Fit
from mcde.estimation._problem import Problem
from mcde.resampling._replicates import Replicate, Tally, refit

_FEW_BLOCKS = 10


class Bootstrap(NamedTuple):
    fit: Fit
    tally: Tally
    block_length: int

    @classmethod
    def of(cls, fit: Fit, n_boot: int, block_length: Any, **repetition: Any) -> Bootstrap:
        """``repetition`` has the options of `repeat`."""
        rows = fit.problem.sample.ranks.size
        block_length = whole_number("block_length", block_length, least=1, most=rows // 2)
        if isinstance(fit.dependence, Serial) and block_length == 1:
            block_length = suitable_length(fit.dependence, rows)
        draw = partial(circular_blocks, rows, block_length)
        if isinstance(fit.dependence, Clusters):
            if block_length > 1:
                raise ValueError(
                    "A fit with cov_type='cluster' is resampled by whole clusters. Leave "
                    "block_length out, or fit with cov_type='HAC' for blocks of rows."
                )
            draw = partial(whole_clusters, fit.dependence)
        task = partial(_replicate, fit.problem, draw)
        return cls(
            fit, Tally.of(repeat(task, n_boot, label="bootstrap", **repetition)), block_length
        )

    def root(self) -> Floats:
        """A matrix R such that R'R is the covariance. A shape is measured in its coordinate."""
        space = self.fit.space
        linear = self._coordinates() * space.slopes(self.fit.params)
        values = np.where(space.is_shape, linear, self.tally.values)
        values = np.where(self.fit.estimated, values, np.nan)
        return (values - values.mean(axis=0)) / np.sqrt(len(values) - 1)

    def intervals(self, alpha: float) -> Floats:
        """The two ends of each parameter's percentile interval, one parameter a row."""
        tail, count = alpha / 2, len(self.tally.values)
        if (count + 1) * tail < 1 - 1e-9:
            warn(
                f"{count} replicates do not reach the ends of an interval with alpha = {alpha:g}, "
                f"so it is too short. Use an n_boot of at least {np.ceil(1 / tail) - 1:.0f}.",
                SmallSampleWarning,
            )
        space, coordinates = self.fit.space, self._coordinates()
        shift = space.coordinates(self.fit.params) - np.median(coordinates, axis=0)
        centred = np.where(self.tally.at_bound, coordinates, coordinates + shift)
        low, high = np.quantile(centred, [tail, 1 - tail], axis=0, method="weibull")
        # Beyond the range that was searched, nothing is ruled out.
        least, most = space.spread(lambda kind: kind.limits).reshape(-1, 2).T
        ends = [
            np.where(low <= space.lower, least, space.params(low)),
            np.where(high >= space.upper, most, space.params(high)),
        ]
        return np.where(space.free & ~self.fit.unidentified, ends, np.nan).T

    def findings(self) -> list[Finding]:
        findings, at_bound = self.tally.findings(), self.fit.solution.at_bound
        if at_bound.any():
            message = (
                f"{self.fit.space.names[at_bound.argmax()]} is at its bound, where the bootstrap "
                "is not consistent: it gets no standard error, and its interval is a rough guide "
                "only. Fix the parameter, or choose a family that has the estimate inside its "
                "range."
            )
            findings.append(Finding(message, BoundaryWarning))
        rows = self.fit.problem.nobs
        if self.block_length > 1 and rows < _FEW_BLOCKS * self.block_length:
            message = (
                f"{rows} rows hold fewer than {_FEW_BLOCKS} blocks of {self.block_length}, so "
                "the standard errors are too small. Use a shorter block_length."
            )
            findings.append(Finding(message, SmallSampleWarning))
        if self.fit.dependence is not None:
            findings += doubts_of_dependence(self.fit)
        elif self.block_length == 1 and has_unheeded_order(self.fit):
            message = (
                "Neighbouring rows are alike, but the bootstrap draws them singly, so its errors "
                "are too small. Give a block_length, or bootstrap a fit with cov_type='HAC' or "
                "'cluster'."
            )
            findings.append(Finding(message, DependentRowsWarning))
        return findings

    def _coordinates(self) -> Floats:
        with np.errstate(all="ignore"):  # a fixed value may lie at the very end of its scale
            found = self.fit.space.coordinates(self.tally.values)
        return np.nan_to_num(found, posinf=0.0, neginf=0.0)


def circular_blocks(size: int, block_length: int, rng: np.random.Generator) -> Integers:
    """Runs of consecutive rows that wrap around, so that every row is drawn equally often."""
    starts = rng.integers(size, size=-(-size // block_length))
    return (starts[:, None] + np.arange(block_length)).ravel()[:size] % size


def whole_clusters(clusters: Clusters, rng: np.random.Generator) -> Integers:
    """The rows of as many clusters as there are, drawn with replacement."""
    codes, count = clusters.codes, clusters.count
    copies = np.bincount(rng.integers(count, size=count), minlength=count)
    return np.repeat(np.arange(codes.size), copies[codes])


def suitable_length(serial: Serial, rows: int) -> int:
    """Blocks weigh the lags as Bartlett's kernel does, but with no filter they must be longer."""
    if not serial.is_automatic:
        return min(serial.maxlags + 1, rows // 2)
    return max(2, min(2 * (serial.maxlags + 1), rows // _FEW_BLOCKS))


def resampled_ranks(ranks: Ranks, rows: Integers, rng: np.random.Generator) -> Ranks:
    """The ranks of ``rows``, with the ties of the data but none that the resampling made.

    Copies of a row would count each other in the empirical copula, which moves the estimate by
    half a standard error or more. So they take a random order, afresh in each column.
    """
    high = ranks.high[:, rows]
    apart = high + (high == ranks.low[:, rows]) * rng.random(high.shape) / 2
    return Ranks.of(apart).carrying(ranks, rows)


def _replicate(
    problem: Problem, draw: Callable[[np.random.Generator], Integers], rng: np.random.Generator
) -> Replicate | str:
    sample, rows = problem.sample, draw(rng)
    fit = refit(problem, sample.of_rows(rows, resampled_ranks(sample.ranks, rows, rng)))
    return fit if isinstance(fit, str) else Replicate(fit.params, fit.solution.at_bound)
