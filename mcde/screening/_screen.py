"""All the checks of a table's values."""

from collections.abc import Iterator

import numpy as np

from mcde.data._table import SPARSE, Table
from mcde.empirical._ranks import Ranks
from mcde.screening._codes import code_faults
from mcde.screening._counters import counter_faults
from mcde.screening._faults import Fault
from mcde.screening._levels import Levels
from mcde.screening._repeats import repeat_faults
from mcde.screening._walks import walk_faults

_SPARSE_SHARE = 0.8


def levels_of(table: Table, ranks: Ranks) -> dict[int, Levels]:
    """Of each column that holds numbers. ``ranks`` are those of the table."""
    with np.errstate(all="ignore"):
        return {
            j: Levels.of(column, ranks.high[j])
            for j, column in enumerate(table.columns)
            if not table.is_coded[j]
        }


def screen(table: Table, ranks: Ranks, levels: dict[int, Levels] | None = None) -> list[Fault]:
    levels = levels_of(table, ranks) if levels is None else levels
    with np.errstate(all="ignore"):  # a fill value may be the largest float
        faults = list(counter_faults(table, levels))
        labels = {fault.column for fault in faults}
        variables = [j for j, name in enumerate(table.names) if name not in labels]
        for j in variables:
            if j in levels:
                faults += code_faults(table.names[j], table.columns[j], levels[j])
        faults += walk_faults(table.names, ranks, variables)
    return [*faults, *repeat_faults(ranks), *_sparse_faults(table)]


def _sparse_faults(table: Table) -> Iterator[Fault]:
    rows, most = len(table.index), max(table.n_missing)
    if most >= _SPARSE_SHARE * (rows + table.n_dropped):
        message = f"{table.losses()} So missing='drop' leaves only {rows:,} rows. {SPARSE}"
        yield Fault("sparse column", table.names[table.n_missing.index(most)], most, message)
