"""Models that are too large for their data or for memory, refused before any work is done."""

import math

from mcde.estimation._space import Space
from mcde.families._family import Family
from mcde.numerics._compiled import HEAVY_VALUES

STRUCTURES_ADVICE = "structure='exchangeable', 'ar1' or 'toeplitz'"

MOST_JOINT_COLUMNS = 100
_MOST_PAIR_ROWS = 250_000_000
_MOST_PAIR_ROWS_WITH_SHAPE = 150_000_000
_MOST_BOXES = 10_000_000  # each takes about 150 bytes
_ROWS_OF_OVERHEAD = 600  # a pair costs this many rows before its first
_MOST_SECONDS = 1200


def is_heavy(space: Space, rows: int) -> bool:
    """Whether a single step of a fit, such as a factorisation, can take a second."""
    size = space.free.size
    return rows * max(space.template.dim, size) > HEAVY_VALUES or size**2 > HEAVY_VALUES


def check_model_size(template: Family, rows: int, pairwise: bool) -> None:
    dim = template.dim
    pairs = dim * (dim - 1) // 2
    if template.has_parameter_per_pair:
        if rows < 2 * dim:
            raise ValueError(
                f"{pairs:,} correlations are more than {rows} rows can support: an unstructured "
                f"matrix needs at least {2 * dim}, two a column. Use {STRUCTURES_ADVICE}."
            )
        if dim > MOST_JOINT_COLUMNS and not pairwise:
            raise ValueError(
                f"An unstructured matrix is fitted jointly for up to {MOST_JOINT_COLUMNS} "
                f"columns; got {dim}. Use pairwise=True, or {STRUCTURES_ADVICE}."
            )
    check_pair_work(template, rows, pairwise)


def check_pair_work(template: Family, rows: int, pairwise: bool) -> None:
    pairs = math.comb(template.dim, 2)
    # A shape changes the quantiles of the margins, which makes each pair several times dearer.
    if pairwise and any(kind.is_shape for kind in template.parameters()):
        most = _MOST_PAIR_ROWS_WITH_SHAPE // (rows + _ROWS_OF_OVERHEAD)
        if pairs > max(most, 1):
            columns = max(2, (1 + math.isqrt(1 + 8 * most)) // 2)
            raise ValueError(
                f"A pairwise {template.label} fit of {template.dim} columns and {rows:,} rows can "
                f"take hours. With these rows the limit is {columns} columns. Use fewer columns or "
                "a random sample of the rows; the Gaussian family has a higher limit."
            )
    if (pairwise or template.has_parameter_per_pair) and pairs * rows > _MOST_PAIR_ROWS:
        raise ValueError(
            f"{pairs:,} pairs of columns times {rows:,} rows is above the limit of "
            f"{_MOST_PAIR_ROWS:,}. Use fewer columns or a random sample of the rows."
        )


def has_too_many_boxes(dim: int, rows: int) -> bool:
    return dim > 2 and math.comb(dim, 2) * rows > _MOST_BOXES


def check_box_work(template: Family, rows: int) -> None:
    pairs = math.comb(template.dim, 2)
    if has_too_many_boxes(template.dim, rows):
        raise ValueError(
            f"With tied values, {pairs:,} pairs of columns times {rows:,} rows is above the limit "
            f"of {_MOST_BOXES:,}. Use fewer columns, a random sample of the rows, or MCDE with "
            "quadrants='all'."
        )


def check_cdf_work(space: Space, rows: int) -> None:
    """Refuse a joint divergence whose probabilities would take too long."""
    template, dim = space.template, space.template.dim
    seconds = rows * template.cdf_seconds * (20 + 3 * space.free.sum())
    if seconds > _MOST_SECONDS:
        raise ValueError(
            f"The joint divergence of a {template.label} copula with {dim} columns and {rows:,} "
            f"rows would take about {seconds / 60:,.0f} minutes of processor time, above the "
            f"limit of {_MOST_SECONDS // 60}. Use pairwise=True."
        )
