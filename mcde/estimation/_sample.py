"""A ranked table that a copula can be fitted to."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, NoReturn

import numpy as np
import pandas as pd

from mcde._arguments import choice
from mcde._types import Booleans, Floats, Integers
from mcde._warnings import Finding
from mcde.data._table import SPARSE, Table
from mcde.empirical._ranks import Ranks
from mcde.screening._faults import Fault, as_findings
from mcde.screening._gross import gross_cells
from mcde.screening._screen import levels_of, screen
from mcde.screening._uniform import read_uniform, uniformity_faults

MIN_ROWS = 5
MARGINS = ("ranks", "uniform")


class Origin(NamedTuple):
    """How a sample lies in the user's table. One that was loaded from a file does not know."""

    places: Integers | None = None  # of its rows, if some were left out
    has_labels: bool = True


class Sample(NamedTuple):
    """The ranks are those of the data as given, before any rotation."""

    ranks: Ranks
    names: tuple[str, ...]
    index: pd.Index
    n_dropped: int
    findings: tuple[Finding, ...] = ()  # of the user's table, so a resample has none
    n_weightless: int = 0
    gross: Integers | None = None  # the verdicts of `gross_cells`, which older files lack
    origin: Origin = Origin()

    @classmethod
    def of(cls, table: Table, margins: Any = "ranks") -> Sample:
        sample = cls.unchecked(table)
        levels = levels_of(table, sample.ranks)
        faults = screen(table, sample.ranks, levels)
        gross = gross_cells(table, sample.ranks, levels)
        ranks = sample.ranks.weighted(table.weights)
        if choice("margins", margins, MARGINS) == "uniform":
            ranks = ranks.at_values(read_uniform(table))
            faults += uniformity_faults(table.names, ranks)
        if ranks.total < MIN_ROWS:
            raise ValueError(
                f"The weights are so uneven that the {ranks.size:,} rows count as "
                f"{ranks.total:.1f}. A fit needs at least {MIN_ROWS}. Cap the largest weights. If "
                "they are counts, repeat each row that often instead."
            )
        return sample.checked()._replace(ranks=ranks, findings=as_findings(faults), gross=gross)

    @classmethod
    def unchecked(cls, table: Table) -> Sample:
        sample = cls(Ranks.of(table.columns), table.names, table.index, table.n_dropped)
        return sample._replace(
            n_weightless=table.n_weightless, origin=Origin(table.places, table.has_labels)
        )

    @property
    def effective_size(self) -> float:
        return self.ranks.total

    @property
    def margins(self) -> str:
        return MARGINS[self.ranks.uniform is not None]

    @property
    def size(self) -> int:
        return self.ranks.size

    @property
    def tied_share(self) -> Floats:
        return self.ranks.tied_share()

    def barred(self, screen: bool) -> Booleans:
        """The rows whose values set them aside, if they are screened."""
        if not screen:
            return np.zeros(self.size, dtype=bool)
        if self.gross is None:
            raise ValueError(
                "screen=True needs the verdicts on the values, which a result saved by release "
                "0.1.1 lacks. Fit the model to the table again."
            )
        return self.gross.max(axis=0) > 0

    def require_rows(self) -> None:
        """A `RemovedSample` says here why it has none."""

    def take(self, rows: Integers | Booleans) -> Sample:
        """These rows, which may repeat, ranked again among themselves."""
        return self.of_rows(rows, self.ranks.take(rows)).checked()

    def of_rows(self, rows: Integers | Booleans, ranks: Ranks) -> Sample:
        """These rows with other ranks, unchecked."""
        gross = None if self.gross is None else self.gross[:, rows]
        return Sample(ranks, self.names, self.index[rows], 0, gross=gross)

    def checked(self) -> Sample:
        """This sample, unless a column is constant or two are perfectly dependent."""
        for fault in self.obstacles():
            raise ValueError(fault.message)
        return self

    def obstacles(self) -> Iterator[Fault]:
        """The columns that no copula can be fitted to."""
        high, low = self.ranks.high, self.ranks.low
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
        high, low = self.ranks.high, self.ranks.low
        return self.ranks.size + 1 - low[column, :rows] if reverse else high[column, :rows]


@dataclass(frozen=True)
class RemovedSample:
    """What a summary says of the rows, where they were left out of a saved result."""

    names: tuple[str, ...]
    size: int
    n_dropped: int
    tied_share: Floats
    effective: float | None = None  # if the rows had weights
    n_weightless: int = 0
    margins: str = "ranks"
    origin: ClassVar[Origin] = Origin()
    findings: ClassVar[tuple[Finding, ...]] = ()  # the saved fit holds them

    @property
    def effective_size(self) -> float:
        return self.size if self.effective is None else self.effective

    def _refuse(self, *_: object) -> NoReturn:
        raise ValueError(
            "This needs the rows, but the result was saved with remove_data=True. Fit the model "
            "again, or load a copy that was saved with its data."
        )

    take = require_rows = _refuse
    barred = Sample.barred
    ranks = index = gross = property(_refuse)


def check_shape(table: Table) -> Table:
    rows, width = len(table.index), len(table.columns)
    if width < 2:
        raise ValueError(
            "data has one column. A copula needs at least two columns, one for each variable. If "
            "it is from a file, check sep= and skiprows=."
        )
    if width > rows and width >= MIN_ROWS and table.places is None:
        raise ValueError(
            f"data has {rows} rows and {width} columns, so it looks transposed. Give one row for "
            "each observation, as data.T does. If it is not, use more rows than columns."
        )
    if rows < max(MIN_ROWS, width):
        dropped = f" after dropping {table.n_dropped} with missing values" * (table.n_dropped > 0)
        dropped += f", without the {table.n_weightless} of weight 0" * (table.n_weightless > 0)
        raise ValueError(
            f"data has too few rows: {rows}{dropped}. A fit needs at least {max(MIN_ROWS, width)}."
            + (f" {table.losses()} {SPARSE}" if table.n_dropped else "")
        )
    return table
