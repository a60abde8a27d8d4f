"""Columns that wander as prices do, with no level that they return to."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mcde._types import Integers
from mcde.empirical._ranks import Ranks
from mcde.numerics._compiled import compiled
from mcde.screening._faults import Fault

# Von Neumann's ratio is 2 (1 - autocorrelation). For a random walk, n times it is seldom above 50.
_WALK = 50.0
_SHORT_WALK = 0.12  # a bound on the ratio itself, which keeps short stationary series out
_EVEN_STEPS = 0.6  # a walk's mean step is seldom below this share of its root mean square
_LEAST_MOVES = 15
_ADVICE = (
    "like price levels or a random walk: each row stays close to the one before. Such series show "
    "strong dependence even when they are unrelated. Fit the changes, by differencing "
    "(data.diff().dropna()) or as log-returns. If the series does return to a stable level, "
    'keep it and fit with cov_type="HAC".'
)


class _Path(NamedTuple):
    is_sorted: bool
    is_jumpy: bool = False
    undone: float = 1.0  # the share of each step that the next takes back


def walk_faults(names: tuple[str, ...], ranks: Ranks, places: list[int]) -> Iterator[Fault]:
    """``places`` are the columns to look at."""
    rows = ranks.size
    bar = min(_WALK / rows, _SHORT_WALK)
    ratios = {j: _von_neumann_ratio(ranks.high[j], ranks.low[j]) for j in places}
    if not any(ratio < bar for ratio in ratios.values()):
        return
    # Beside one plain walk, the doubtful ones are walks too.
    paths = {j: _path(ranks.high[j], ranks.low[j]) for j in places if ratios[j] < 3 * bar}
    # Sorting makes related columns follow a trend, with noise. Each step then undoes half of the
    # last, which a walk's does not.
    is_sorted = any(path.is_sorted for path in paths.values())
    walks = [j for j, path in paths.items() if path.undone < (0.15 if is_sorted else 0.25)]
    # Rows that come in groups stay close too, but move by a few jumps. That takes more evidence.
    is_plain = any(ratios[j] < (bar / 3 if paths[j].is_jumpy else bar) for j in walks)
    if is_plain and not (is_sorted and rows < 100):
        for j in walks:
            message = f"Column {names[j]!r} moves {_ADVICE}"
            yield Fault("random walk", names[j], rows, message, f"move {_ADVICE}")


@compiled
def _von_neumann_ratio(high: Integers, low: Integers) -> float:
    steps, spread = 0.0, (high[0] + low[0] - high.size - 1.0) ** 2
    for i in range(1, high.size):
        steps += float(high[i] + low[i] - high[i - 1] - low[i - 1]) ** 2
        spread += (high[i] + low[i] - high.size - 1.0) ** 2
    return steps / spread


def _path(high: Integers, low: Integers) -> _Path:
    steps = np.diff((high + low) / 2)
    few, many = sorted([steps[steps > 0], -steps[steps < 0]], key=len)
    # Within groups, a sorted column turns back only to start again, by a long way.
    restarts = few.size <= many.size / 5 and np.all(few > 2 * np.median(many))
    if not few.size or (restarts and few.mean() > high.size / 10):
        return _Path(is_sorted=True)
    if few.size + many.size < _LEAST_MOVES:
        return _Path(is_sorted=False)
    is_jumpy = bool(np.abs(steps).mean() < _EVEN_STEPS * np.sqrt(np.mean(steps**2)))
    reach = 3 * np.abs(steps[steps != 0]).mean()  # so that jumps do not hide the noise
    steps = steps.clip(-reach, reach)
    steps -= steps.mean()
    return _Path(False, is_jumpy, float(-(steps[1:] @ steps[:-1]) / (steps @ steps)))
