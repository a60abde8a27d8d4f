"""The rows of a saved fit. A field that is absent has the value that format 1 implies."""

from typing import Any

import numpy as np

from mcde._arguments import MAX_DIM, choice
from mcde._types import Integers
from mcde.data._table import MAX_CELLS
from mcde.empirical._ranks import Ranks
from mcde.estimation._sample import MARGINS, MIN_ROWS, RemovedSample, Sample
from mcde.saving._fields import count, list_of, numbers
from mcde.saving._labels import read_index, write_index
from mcde.screening._gross import REASONS

_TINY = float(np.finfo(float).tiny)


def write_sample(sample: Sample, keeps_rows: bool) -> dict[str, Any]:
    data = {
        "columns": sample.names,
        "nobs": sample.size,
        "n_dropped": sample.n_dropped,
        "tied_share": sample.tied_share.tolist(),
        "index": write_index(sample.index) if keeps_rows else None,
        "ranks": sample.ranks.high.tolist() if keeps_rows else None,
    }
    if sample.effective_size != sample.size:
        data["effective_nobs"] = sample.effective_size
    if sample.n_weightless:
        data["n_weightless"] = sample.n_weightless
    if sample.margins != MARGINS[0]:
        data["margins"] = sample.margins
    if not keeps_rows:
        return data
    if sample.ranks.weights is not None:
        data["weights"] = sample.ranks.weights.tolist()
    if sample.ranks.uniform is not None:
        data["uniform"] = sample.ranks.uniform[0].tolist()
    if sample.gross is not None:
        cells = np.nonzero(sample.gross)
        data["gross"] = np.transpose([*cells, sample.gross[cells]]).tolist()
    return data


def read_sample(data: dict[str, Any]) -> Sample | RemovedSample:
    names = tuple(list_of(data, "columns", str))
    if not 2 <= len(names) <= MAX_DIM:
        raise ValueError(f"it must name from 2 to {MAX_DIM:,} columns; got {len(names):,}.")
    most = MAX_CELLS // len(names)
    size = count(data, "nobs", max(MIN_ROWS, len(names)), most)
    n_dropped = count(data, "n_dropped", 0, most)
    n_weightless = count(data, "n_weightless", 0, most) if "n_weightless" in data else 0
    tied_share = numbers(data, "tied_share", (len(names),), (0, 1))
    margins, effective = choice("margins", data.get("margins", MARGINS[0]), MARGINS), None
    if "effective_nobs" in data:
        effective = float(numbers(data, "effective_nobs", (), (MIN_ROWS, size * (1 + 1e-9))))
    if data["ranks"] is None:
        return RemovedSample(names, size, n_dropped, tied_share, effective, n_weightless, margins)
    ranks = _ranks(data, (len(names), size), margins)
    if not np.isclose(ranks.total, effective or size, rtol=1e-9):
        raise ValueError("its weights do not make its effective number of rows.")
    sample = Sample(ranks, names, read_index(data["index"], size), n_dropped).checked()
    return sample._replace(n_weightless=n_weightless, gross=_gross(data, ranks))


def _ranks(data: dict[str, Any], shape: tuple[int, int], margins: str) -> Ranks:
    size = shape[1]
    high = numbers(data, "ranks", shape, (1, size))
    ranks = Ranks.of(high)
    if not np.array_equal(ranks.high, high):
        raise ValueError(f"it does not hold the ranks of {size} rows.")
    if "weights" in data:
        ranks = ranks._replace(weights=numbers(data, "weights", (size,), (_TINY, size)))
    if margins == MARGINS[0]:
        return ranks
    u = numbers(data, "uniform", shape, (_TINY, float(np.nextafter(1.0, 0.0))))
    if not np.array_equal(Ranks.of(u).high, high):
        raise ValueError("its uniform values do not have its ranks.")
    return ranks.at_values(u)


def _gross(data: dict[str, Any], ranks: Ranks) -> Integers | None:
    if "gross" not in data:
        return None
    gross = np.zeros(ranks.high.shape, dtype=np.int8)
    if list_of(data, "gross", list):
        cells = numbers(data, "gross", (None, 3), (0, MAX_CELLS))
        if np.any(cells % 1) or np.any(cells >= [*gross.shape, len(REASONS)]):
            raise ValueError("gross must list a column, a row and a reason for each cell.")
        columns, rows, reasons = cells.T.astype(int)
        gross[columns, rows] = reasons
    return gross
