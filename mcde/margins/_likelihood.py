"""Weighted maximum likelihood for any SciPy family."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from mcde._progress import checkpoint
from mcde._types import Floats
from mcde.margins._margin import Estimate
from mcde.margins._parametric import Parametric
from mcde.margins._start import starting_member
from mcde.margins._tally import Tally

_STEP = 1e-4
_FRACTIONS = 0.4 ** np.arange(12)
_MOST_ITERATIONS = 100
_AT_ONCE = 2**20
_LARGEST_ERROR = 3.0  # of a shape's logarithm; beyond it the family has reached a limit
_STRETCHES = 1 / 16, 4.0
_LEAST_RATIO = 0.05
_CENTRING_DRAWS = 128


class LogLikelihood(NamedTuple):
    """``is_spaced`` adds the logs of the two probabilities beyond the data.

    That keeps the ends of the support off the extreme rows, where the likelihood has no peak.
    """

    tally: Tally
    is_spaced: bool

    def at(self, margin: Parametric, shifts: Floats) -> Floats:
        """For each row of ``shifts``; minus infinity where the data are impossible."""
        x, weights, _ = self.tally
        parts = []
        for part in np.array_split(shifts, min(len(shifts), 1 + len(shifts) * x.size // _AT_ONCE)):
            checkpoint()
            members = margin.moved(part.T[:, :, None])
            parts.append(members.log_likelihood(x) @ weights)
            if self.is_spaced:
                ends = members.split(x[[0, -1]])
                parts[-1] += np.log(ends.below[:, 0]) + np.log(ends.above[:, 1])
        values = np.concatenate(parts)
        return np.where(np.isfinite(values), values, -np.inf)

    def expansion(self, margin: Parametric, step: float) -> tuple[float, Floats, Floats]:
        """The value, the gradient and minus the Hessian, by central differences."""
        axes = step * np.eye(margin.size)
        first, second = np.triu_indices(margin.size, 1)
        shifts = np.vstack([axes, axes[first] + axes[second]])
        values = self.at(margin, np.vstack([0 * axes[:1], shifts, -shifts]))
        up, down = values[1:].reshape(2, -1)
        bends, size = (2 * values[0] - up - down) / step**2, margin.size
        curvature = np.diag(bends[:size])
        mixed = (bends[size:] - bends[first] - bends[second]) / 2
        curvature[first, second] = curvature[second, first] = mixed
        return values[0], (up - down)[:size] / (2 * step), curvature

    def peak(self, margin: Parametric) -> Parametric | None:
        """Newton's method; None if it runs into an end of the support, or does not settle."""
        for _ in range(_MOST_ITERATIONS):
            step = _STEP
            value, gradient, curvature = self.expansion(margin, step)
            while not np.isfinite(curvature).all():
                step /= 10
                if step < _STEP / max(100, self.tally.total):
                    return None
                value, gradient, curvature = self.expansion(margin, step)
            sizes, axes = np.linalg.eigh(curvature)
            move = axes @ (gradient @ axes / np.maximum(np.abs(sizes), 1e-6))
            gain = move @ gradient
            trials = np.outer(_FRACTIONS, move / max(1.0, np.abs(move).max()))
            values = self.at(margin, trials)
            if values.max() > value:
                margin = margin.moved(trials[values.argmax()])
            if values.max() < value + 1e-7:
                return margin if gain < 0.1 else None
        return None


class LikelihoodEstimate(Estimate):
    margin: Parametric

    def __init__(
        self,
        margin: Parametric,
        likelihood: LogLikelihood,
        curvature: Floats,
        notes: tuple[str, ...],
    ) -> None:
        super().__init__(margin, notes)
        self._likelihood, self._curvature = likelihood, curvature
        tally = likelihood.tally
        self._mean_score = self._scores(tally.values) @ tally.weights / tally.total

    def influence(self, x: Floats) -> Floats:
        centred = self._scores(x) - self._mean_score[:, None]
        return np.asarray(np.linalg.solve(self._curvature, centred), float)

    def widened(self, root: Floats) -> tuple[Floats, Floats]:
        """Scores vary too little just when the sample lacks the rows that would show the tail.

        That is judged as for independent rows, so what weights and dependence add is kept.
        """
        factor, tally = np.linalg.cholesky(self._curvature).T, self._likelihood.tally
        scores = factor @ self.influence(tally.values)
        ratios, axes = np.linalg.eigh(scores * tally.weights @ scores.T)
        # Scaling keeps the correlations with other columns, but cannot raise a variance of 0.
        gains, back = 1 / ratios.clip(_LEAST_RATIO, 1.0), np.linalg.solve(factor, axes)
        lacking = np.sqrt(np.maximum(1 - gains * ratios, 0.0))
        return (back * np.sqrt(gains)) @ axes.T @ factor @ root, back * lacking

    def bent(self, shifts: Floats) -> Floats:
        """Nearly draws from the likelihood taken as a density, which keep their correlations.

        Each is stretched until the likelihood falls by what its quadratic expansion foretold.
        That thins them where they are stretched, and a move of their centre makes up for it.
        """
        first = shifts[:_CENTRING_DRAWS]
        log_volumes = (self.margin.size + 1) * np.log(self._stretches(first))
        shifts = shifts + (log_volumes - log_volumes.mean()) @ first / len(first)
        return self._stretches(shifts)[:, None] * shifts

    def _stretches(self, shifts: Floats) -> Floats:
        likelihood = self._likelihood
        if not self.margin.is_discrete and likelihood.tally.values.size > 200:
            likelihood = likelihood._replace(tally=likelihood.tally.coarse())
        top, slope, _ = likelihood.expansion(self.margin, _STEP / 100)
        wanted = np.einsum("ka,ab,kb->k", shifts, self._curvature, shifts) / 2
        short, long = (np.full(len(shifts), end) for end in _STRETCHES)
        for _ in range(9):
            middle = np.sqrt(short * long)
            trials = middle[:, None] * shifts
            is_short = top + trials @ slope - likelihood.at(self.margin, trials) < wanted
            short, long = np.where(is_short, middle, short), np.where(is_short, long, middle)
        return short

    def _scores(self, x: Floats) -> Floats:
        step = _STEP / 100
        up, down = (
            self.margin.moved(sign * np.eye(self.margin.size)[:, :, None]).log_likelihood(x)
            for sign in (step, -step)
        )
        return (up - down) / (2 * step)


def fit_family(family: Any, given: Mapping[str, Any], tally: Tally) -> Estimate:
    start = starting_member(family, given, tally)
    if not start.size:
        return Estimate(start)
    if tally.values.size > 2000 and not start.is_discrete:
        rough = LogLikelihood(tally.coarse(), False).peak(start)
        is_usable = rough and np.isfinite(rough.log_likelihood(tally.values[[0, -1]])).all()
        start = rough if rough and is_usable else start
    for is_spaced in (False, True)[: 2 - start.is_discrete]:
        likelihood = LogLikelihood(tally, is_spaced)
        peak = likelihood.peak(start)
        found = peak and _estimate_at(peak, likelihood)
        if found:
            return found
    raise ValueError(
        f"The likelihood of {family.name} has no peak for these values. Choose another family or "
        f"'empirical', or fix a parameter, as in (scipy.stats.{family.name}, {{'loc': 0}})."
    )


def _estimate_at(peak: Parametric, likelihood: LogLikelihood) -> Estimate | None:
    notes: tuple[str, ...] = ()
    if likelihood.is_spaced:
        notes += (
            f"The likelihood of {peak.label} rises until an end of its range meets the data, so "
            "the fit also counts the probability beyond the extreme rows. Intervals are rough.",
        )
    while peak.size:
        curvature = _curvature(peak, likelihood)
        if not np.isfinite(curvature).all():
            return None
        sizes, axes = np.linalg.eigh(curvature)
        if sizes[0] > _LARGEST_ERROR**-2:
            return LikelihoodEstimate(peak, likelihood, curvature, notes)
        if sizes[0] < -0.01 * likelihood.tally.total:
            return None
        name = list(peak.free)[np.abs(axes[:, 0]).argmax()]
        notes += (
            f"The data do not determine {name} of {peak.label}, which may have reached a simpler "
            f"family. Intervals take {name} as known, so they may be too short. Try that family.",
        )
        peak = replace(peak, free={key: scale for key, scale in peak.free.items() if key != name})
    return Estimate(peak, notes)


def _curvature(peak: Parametric, likelihood: LogLikelihood) -> Floats:
    """From the first step that a shorter one confirms. A kink needs one that spans many rows."""
    short = [likelihood.expansion(peak, _STEP / 5**k)[2] for k in range(5)]
    for first, second in pairwise(short):
        if np.all(np.abs(second / first - 1).diagonal() < 0.01):
            return first
    wide = likelihood.expansion(peak, 1 / np.sqrt(likelihood.tally.total))[2]
    return wide if np.isfinite(wide).all() else short[0]
