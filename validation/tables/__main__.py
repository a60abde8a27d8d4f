"""How often `check_data` warns of clean tables, how often it finds a mistake, and its cost."""

import time
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import mcde
from mcde._repetitions import repeat
from mcde.data._table import read_table
from mcde.empirical._ranks import Ranks
from mcde.screening._screen import screen
from validation.rates import read_options
from validation.reporting import markdown
from validation.tables.clean import CLEAN, PERSISTENT, Maker
from validation.tables.faulty import FAULTY

SIZES = 20, 50, 100, 250, 1000, 3000


def is_found(make: Maker, rows: int, kind: str | None, rng: np.random.Generator) -> bool:
    """Whether a table gets a finding of this kind, or of any. Arrays have no names to go by."""
    table = read_table(make(rows, rng))
    return any(kind in (None, fault.kind) for fault in screen(table, Ranks.of(table.columns)))


def rates(makers: dict[str, Maker], kind: str | None, count: int, n_jobs: int) -> pd.DataFrame:
    def percent(name: str, rows: int) -> float:
        task, seed = partial(is_found, makers[name], rows, kind), f"{name} {rows}".encode()
        found = repeat(task, count, zlib.crc32(seed), n_jobs=n_jobs, progress=True, label=name)
        return 100 * float(np.mean(found))

    table = pd.DataFrame({rows: [percent(name, rows) for name in makers] for rows in SIZES})
    table.insert(0, kind or "table", list(makers))
    return table


def _milliseconds(task: Callable[[], Any], count: int) -> float:
    times = []
    for _ in range(6):
        start = time.process_time()
        for _ in range(count):
            task()
        times.append(time.process_time() - start)
    return 1000 * min(times) / count


def _fit(x: Any) -> Any:
    return mcde.MCDE(x, "gumbel").fit().bse


def costs() -> pd.DataFrame:
    lines = []
    for rows, count in (200, 50), (100_000, 2):
        u = mcde.Gumbel(2.0).rvs(rows, rng=0)
        for name, x in ("continuous", u), ("rounded", np.rint(u * rows / 2)):
            table = read_table(x)
            own = _milliseconds(partial(screen, table, Ranks.of(table.columns)), count)
            fit = _milliseconds(partial(_fit, x), count)
            lines.append([f"{rows:,} x 2", name, own, fit, 100 * own / fit])
    return pd.DataFrame(lines, columns=["size", "values", "screen, ms", "fit, ms", "share, %"])


def main(arguments: list[str] | None = None) -> None:
    options = read_options("tables", __doc__, 400, arguments)
    count, few = options.repetitions, max(2, options.repetitions // 4)
    clean = rates(CLEAN, None, count, options.n_jobs)
    print(f"\nPercent of {count} clean tables with a warning, by rows.\n\n{markdown(clean, '.1f')}")
    print(f"\nIn all: {clean[list(SIZES)].to_numpy().mean():.2f}%.")
    print(f"\nPercent of {few} tables with the finding, by rows.")
    for kind, makers in [(None, PERSISTENT), *FAULTY.items()]:
        print(f"\n{markdown(rates(makers, kind, few, options.n_jobs), '.0f')}", flush=True)
    print(f"\n{markdown(costs())}")


if __name__ == "__main__":
    main()
