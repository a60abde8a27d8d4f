"""What the studies of coverage, rejection and selection rates share."""

import argparse
import warnings
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtr

import mcde
from mcde._repetitions import repeat
from mcde._types import Floats
from mcde.families._copula import law_of
from validation.reporting import machine

Trial = Callable[[np.random.Generator], dict[str, Any]]


def _serial(copula: mcde.Copula, rows: int, rng: np.random.Generator) -> Floats:
    """Rows of ``copula``, made from two Gaussian AR(1) series with coefficient 0.7."""
    noise = rng.standard_normal((rows + 100, copula.dim)) * np.sqrt(1 - 0.7**2)
    return copula.inverse_rosenblatt(ndtr(lfilter([1], [1, -0.7], noise, axis=0)[100:]))


def _replaced(u: Floats, by: Floats) -> Floats:
    return np.where(np.arange(len(u))[:, None] < len(u) // 20, by, u)


_CHANGES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "clean": lambda u, _: u,
    "5 levels": lambda u, _: np.ceil(5 * u),
    "half zeros": lambda u, _: np.where(u < 0.5, 0.0, u),
    "5% independent": _replaced,
    "5% corner": lambda u, noise: _replaced(u, np.abs(np.arange(u.shape[1]) % 2 - noise / 1000)),
}


class Labelled(Protocol):
    @property
    def labels(self) -> dict[str, Any]: ...


class Source(NamedTuple):
    """``kind`` is "serial", or a change to independent rows."""

    copula: Any
    rows: int
    kind: str = "clean"

    @property
    def labels(self) -> dict[str, Any]:
        copula = self.copula
        name = f"{law_of(copula).label}, tau {copula.kendall_tau():.2g}"
        name += f", d {copula.dim}" * (copula.dim > 2)
        return {"truth": name, "n": self.rows, "data": self.kind}

    def draw(self, rng: np.random.Generator) -> Floats:
        if self.kind == "serial":
            return _serial(self.copula, self.rows, rng)
        u = self.copula.rvs(self.rows, rng)
        return _CHANGES[self.kind](u, rng.random(u.shape))


def read_options(
    module: str, purpose: str | None, repetitions: int, arguments: list[str] | None
) -> argparse.Namespace:
    parser = argparse.ArgumentParser(f"python -m validation.{module}", description=purpose)
    parser.add_argument("--repetitions", type=int, default=repetitions, help="samples a cell")
    parser.add_argument("--n-jobs", type=int, default=1)
    options = parser.parse_args(arguments)
    if options.repetitions < 2:
        parser.error("--repetitions must be at least 2")
    print(machine())
    return options


def trials(trial: Trial, source: Labelled, repetitions: int, n_jobs: int) -> pd.DataFrame:
    """One row a trial. The seed follows from the source, so that cells can come and go."""
    seed, task = zlib.crc32(str(source.labels).encode()), partial(_quietly, trial)
    label = source.labels["truth"]
    return pd.DataFrame(repeat(task, repetitions, seed, n_jobs=n_jobs, progress=True, label=label))


def rate(hits: pd.Series, digits: int = 3) -> str:
    """The share of true values, with its Monte Carlo standard error."""
    share = hits.mean()
    return f"{share:.{digits}f} ({np.sqrt(share * (1 - share) / hits.size):.{digits}f})"


def _quietly(trial: Trial, rng: np.random.Generator) -> dict[str, Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mcde.MCDEWarning)  # a sample counts, warned of or not
        return trial(rng)
