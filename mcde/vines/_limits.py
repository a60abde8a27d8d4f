"""Vines that would take too long or too much memory, refused before any work is done."""

from mcde.estimation._limits import MOST_JOINT_COLUMNS
from mcde.estimation._sample import Sample
from mcde.families.vine._trees import MOST_COLUMNS
from mcde.reweighting._rivals import LEAST_ROWS_PER_COLUMN

MOST_PAIR_ROWS = 10_000_000
_ROWS_OF_OVERHEAD = 500  # a pair costs this many rows before its first
_COST_OF_INTERVALS = 8
LEAST_ROWS = 20


def most_trees(dim: int, rows: int, has_intervals: bool) -> int:
    """As many as the limit on the work allows, which may be none."""
    room = MOST_PAIR_ROWS // (
        (rows + _ROWS_OF_OVERHEAD) * (_COST_OF_INTERVALS if has_intervals else 1)
    )
    depths = range(dim if dim <= MOST_COLUMNS else 1)
    return max(depth for depth in depths if depth * (2 * dim - depth - 1) // 2 <= room)


def check_size(sample: Sample, depth: int, has_intervals: bool) -> None:
    dim = len(sample.names)
    if dim > MOST_COLUMNS:
        raise ValueError(
            f"A vine takes up to {MOST_COLUMNS} columns; got {dim}. Use fewer, or the Gaussian or "
            "t family with pairwise=True."
        )
    if (most := most_trees(dim, sample.size, has_intervals)) < depth:
        remedies = [f"truncation={most} or less"] * (most > 0) + ["fewer columns"]
        remedies += ["ties='average'"] * has_intervals
        raise ValueError(
            f"{depth} trees of {dim} columns and {sample.size:,} rows are above the limit of "
            f"{MOST_PAIR_ROWS:,} pairs times rows"
            + f", where rows with heavy ties count {_COST_OF_INTERVALS} times" * has_intervals
            + f". Use {', '.join(remedies)}, or a random sample of the rows."
        )


def check_reweighting(sample: Sample) -> None:
    dim = len(sample.names)
    if dim > MOST_JOINT_COLUMNS:
        raise ValueError(
            f"A vine is reweighted for up to {MOST_JOINT_COLUMNS} columns; got {dim}. Use fewer, "
            "or estimator='mcde'."
        )
    least = max(LEAST_ROWS, LEAST_ROWS_PER_COLUMN * dim)
    if sample.effective_size < least:
        raise ValueError(
            f"Reweighting needs at least {least} rows to tell outliers from the rest; got "
            f"{sample.effective_size:.0f}. Use more rows, or estimator='mcde'."
        )
