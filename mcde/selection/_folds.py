"""The random split of a sample into folds."""

from typing import Any, NamedTuple

import numpy as np

from mcde._arguments import whole_number
from mcde._types import Booleans, Integers, Seed
from mcde.estimation._sample import MIN_ROWS, Sample


class Fold(NamedTuple):
    """Two parts of a sample, each ranked again by itself, so that they are independent."""

    training: Sample
    held_out: Sample


def assign_folds(sample: Sample, folds: Any, rng: Seed) -> Integers:
    """The fold of each row, from 0. Sizes differ by at most 1, and row order has no effect."""
    count, rows = whole_number("folds", folds, least=2), sample.ranks.size
    if rows < count * MIN_ROWS:
        remedy = f"at most {rows // MIN_ROWS} folds" if rows >= 2 * MIN_ROWS else "more rows"
        raise ValueError(
            f"{rows} rows are too few for {count} folds: each fold is ranked by itself, and needs "
            f"at least {MIN_ROWS} rows. Use {remedy}."
        )
    labels = np.empty(rows, dtype=np.intp)
    labels[np.lexsort(sample.ranks.high)] = np.random.default_rng(rng).permutation(rows) % count
    return labels


def split(sample: Sample, held_out: Booleans) -> Fold:
    """Set apart the rows where ``held_out`` is true."""
    try:
        training = sample.take(~held_out)
    except ValueError as error:
        raise ValueError(
            "The data cannot be cross-validated, because they rest on a few rows. With one fold "
            f"held out: {error}"
        ) from None
    # Nothing is fitted to the held-out rows, so they may be constant or perfectly dependent.
    return Fold(training, sample.of_rows(held_out, sample.ranks.take(held_out)))
