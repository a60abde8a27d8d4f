"""Models that are too large for their data or for memory, refused before any work is done."""

from mcde.estimation._space import Space
from mcde.families._family import Family

STRUCTURES_ADVICE = "structure='exchangeable', 'ar1' or 'toeplitz'"

MOST_JOINT_COLUMNS = 100
_MOST_PAIR_ROWS = 250_000_000
_MOST_SECONDS = 1200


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
    if (pairwise or template.has_parameter_per_pair) and pairs * rows > _MOST_PAIR_ROWS:
        raise ValueError(
            f"{pairs:,} pairs of columns times {rows:,} rows is above the limit of "
            f"{_MOST_PAIR_ROWS:,}. Use fewer columns or a random sample of the rows."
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
