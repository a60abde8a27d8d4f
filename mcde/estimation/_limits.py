"""Models that are too large for their data or for memory, refused before any work is done."""

from mcde.estimation._space import Space
from mcde.families._elliptical import Elliptical
from mcde.families._family import Family
from mcde.families._multivariate_probability import seconds_per_point

STRUCTURES_ADVICE = "structure='exchangeable', 'ar1' or 'toeplitz'"

MOST_JOINT_COLUMNS = 100
_MOST_PAIR_ROWS = 250_000_000
_MOST_SECONDS = 1200


def is_unstructured(template: Family) -> bool:
    """Whether each of several pairs has a correlation of its own."""
    return (
        isinstance(template, Elliptical)
        and template.dim > 2
        and template.structure == "unstructured"
    )


def check_model_size(template: Family, rows: int, pairwise: bool) -> None:
    dim = template.dim
    pairs = dim * (dim - 1) // 2
    if is_unstructured(template):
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
    if (pairwise or is_unstructured(template)) and pairs * rows > _MOST_PAIR_ROWS:
        raise ValueError(
            f"{pairs:,} pairs of columns times {rows:,} rows is above the limit of "
            f"{_MOST_PAIR_ROWS:,}. Use fewer columns or a random sample of the rows."
        )


def has_costly_cdf(template: Family) -> bool:
    return isinstance(template, Elliptical) and template.dim > 2


def check_elliptical_work(space: Space, rows: int) -> None:
    """Refuse a joint divergence whose normal or t probabilities would take too long."""
    template = space.template
    if not has_costly_cdf(template):
        return
    dim, is_t = template.dim, bool(space.is_shape.any())
    one_gradient = (1 + 2 * is_t) * seconds_per_point(dim, is_t)
    one_gradient += dim * (dim - 1) / 2 * seconds_per_point(max(dim - 2, 3), is_t) * (dim > 4)
    seconds = rows * one_gradient * (20 + 3 * space.free.sum())
    if seconds > _MOST_SECONDS:
        raise ValueError(
            f"The joint divergence of a {template._label} copula with {dim} columns and {rows:,} "
            f"rows would take about {seconds / 60:,.0f} minutes of processor time, above the "
            f"limit of {_MOST_SECONDS // 60}. Use pairwise=True."
        )
