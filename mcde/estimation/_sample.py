"""A ranked table that a copula can be fitted to."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, NoReturn

import numpy as np
import pandas as pd

from mcde._types import Booleans, Floats, Integers
from mcde._warnings import Finding
from mcde.data._table import SPARSE, Table
from mcde.empirical._ranks import Ranks
from mcde.screening._faults import Fault, as_findings
from mcde.screening._screen import screen

MIN_ROWS = 5


class Sample(NamedTuple):
    """The ranks are those of the data as given, before any rotation."""

    ranks: Ranks
    names: tuple[str, ...]
    index: pd.Index
    n_dropped: int
    findings: tuple[Finding, ...] = ()  # of the user's table, so a resample has none

    @classmethod
    def of(cls, table: Table) -> Sample:
        sample = cls.unchecked(table).checked()
        return sample._replace(findings=as_findings(screen(table, sample.ranks)))

    @classmethod
    def unchecked(cls, table: Table) -> Sample:
        return cls(Ranks.of(table.columns), table.names, table.index, table.n_dropped)

    @property
    def size(self) -> int:
        return self.ranks.size

    @property
    def tied_share(self) -> Floats:
        return self.ranks.tied_share()

    def require_rows(self) -> None:
        """A `RemovedSample` says here why it has none."""

    def take(self, rows: Integers | Booleans) -> Sample:
        """These rows, which may repeat, ranked again among themselves."""
        return Sample(self.ranks.take(rows), self.names, self.index[rows], 0).checked()

    def checked(self) -> Sample:
        """This sample, unless a column is constant or two are perfectly dependent."""
        for fault in self.obstacles():
            raise ValueError(fault.message)
        return self

    def obstacles(self) -> Iterator[Fault]:
        """The columns that no copula can be fitted to."""
        high, low = self.ranks
        # Most columns differ within their first rows, which spares comparing the rest.
        seen: dict[bytes, list[tuple[int, bool]]] = {}
        for j, name in enumerate(self.names):
            if low[j, 0] == 1 and high[j, 0] == self.ranks.size:
                where = f" in the {self.size:,} complete rows" * (self.n_dropped > 0)
                message = f"Column {name!r} is constant{where}, so it has no ranks. Drop it."
                yield Fault("constant", name, self.size, message)
                continue
            for other, reverse in seen.get(high[j, :64].tobytes(), ()):
                if np.array_equal(high[j], self._oriented(other, reverse)):
                    message = (
                        f"Columns {self.names[other]!r} and {name!r} show perfect dependence: one "
                        f"is a duplicate or {'a decreasing' if reverse else 'an increasing'} "
                        "function of the other, which no parameter can fit. Drop one of them."
                    )
                    yield Fault("perfect dependence", name, self.size, message)
                    break
            for reverse in (False, True):
                seen.setdefault(self._oriented(j, reverse, 64).tobytes(), []).append((j, reverse))

    def _oriented(self, column: int, reverse: bool, rows: int | None = None) -> Integers:
        high, low = self.ranks
        return self.ranks.size + 1 - low[column, :rows] if reverse else high[column, :rows]


@dataclass(frozen=True)
class RemovedSample:
    """What a summary says of the rows, where they were left out of a saved result."""

    names: tuple[str, ...]
    size: int
    n_dropped: int
    tied_share: Floats
    findings: ClassVar[tuple[Finding, ...]] = ()  # the saved fit holds them

    def _refuse(self, *_: object) -> NoReturn:
        raise ValueError(
            "This needs the rows, but the result was saved with remove_data=True. Fit the model "
            "again, or load a copy that was saved with its data."
        )

    take = require_rows = _refuse
    ranks = index = property(_refuse)


def check_shape(table: Table) -> Table:
    rows, width = len(table.index), len(table.columns)
    if width < 2:
        raise ValueError(
            "data has one column. A copula needs at least two columns, one for each variable. If "
            "it is from a file, check sep= and skiprows=."
        )
    if width > rows and width >= MIN_ROWS and not table.n_dropped:
        raise ValueError(
            f"data has {rows} rows and {width} columns, so it looks transposed. Give one row for "
            "each observation, as data.T does. If it is not, use more rows than columns."
        )
    if rows < max(MIN_ROWS, width):
        dropped = f" after dropping {table.n_dropped} with missing values" * (table.n_dropped > 0)
        raise ValueError(
            f"data has too few rows: {rows}{dropped}. A fit needs at least {max(MIN_ROWS, width)}."
            + (f" {table.losses()} {SPARSE}" if table.n_dropped else "")
        )
    return table
