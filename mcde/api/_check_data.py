"""The screen of a table, without a fit."""

import pandas as pd

from mcde._types import TableLike
from mcde.data._table import read_table
from mcde.estimation._sample import Sample, check_shape
from mcde.screening._screen import screen


def check_data(data: TableLike, *, missing: str = "raise") -> pd.DataFrame:
    """Look for mistakes in a table that would give a wrong fit without an error.

    Every model makes the same checks, and its `fit` gives a `DataWarning` for what they find.
    Real zeros, caps, ordinal scales, heavy tails and sorted tables are not faults.

    Parameters
    ----------
    data, missing
        As for `MCDE`. A table that cannot be read as numbers raises the same error.

    Returns
    -------
    DataFrame
        One row a finding; empty for a clean table. ``column`` is the name of the column, or empty
        for repeated rows. ``kind`` is "row counter", "date", "missing-value code", "random walk",
        "repeated rows" or "sparse column"; or "constant" or "perfect dependence", which a model
        refuses. ``rows`` counts the rows concerned, and ``message`` gives the cause and the remedy.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(200, rng=0)
    >>> mcde.check_data(data).empty
    True
    >>> data[:20, 1] = -999
    >>> mcde.check_data(data)[["column", "kind", "rows"]]
      column                kind  rows
    0     x2  missing-value code    20
    """
    table = check_shape(read_table(data, missing))
    sample = Sample.unchecked(table)
    faults = [*screen(table, sample.ranks), *sample.obstacles()]
    types = {"column": str, "kind": str, "rows": "int64", "message": str}
    records = [[getattr(fault, field) for field in types] for fault in faults]
    return pd.DataFrame(records, columns=list(types)).astype(types)
