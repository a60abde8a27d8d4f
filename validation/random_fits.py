"""Seeded random fits over all options: none may crash, or be wrong without a warning."""

import argparse
import time
import warnings
from collections.abc import Callable
from functools import partial
from itertools import cycle, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import mcde
from mcde._repetitions import each
from mcde._types import Booleans, Floats
from mcde.api._estimates import fit_of
from mcde.estimation._descent import Objective
from mcde.estimation._fit import Fit
from mcde.estimation._space import Space
from mcde.families._family import Family
from mcde.families._registry import STANDARD, find_family
from validation.reporting import machine, markdown

_POWERS = [-2, -1, -0.5, 0, 0.1, 0.1, 0.1, 0.1, 0.5, 0.5, 1, 1, 2]
_GRID_SIZE, _COMBINATIONS, _NEIGHBOURS = 150, 2500, 40
_REMEDIES = ("Use ", "Drop ", "Change ")
_FAR = 1e-6  # the truth is far off if an interval of this alpha misses it

_MARGINS: list[Callable[[Floats], Floats]] = [
    *[lambda u: u] * 4,
    lambda u: np.maximum(u, 0.5),
    lambda u: np.minimum(u, 0.7),
    lambda u: np.ceil(5 * u),
    lambda u: np.ceil(2 * u),
    lambda u: np.digitize(u, [0.02, 0.05, 0.1, 0.2]).astype(float),
    lambda u: np.digitize(u, [0.6, 0.85, 0.95]).astype(float),
]


class Case(NamedTuple):
    """``truth`` is None unless the rows come from the model that is fitted."""

    estimator: Any
    data: Floats
    options: dict[str, Any]
    truth: Floats | None


def random_member(template: Family, fixed: dict[str, float], rng: np.random.Generator) -> Family:
    space = Space(template, fixed)
    params = np.where(space.is_shape & space.free, rng.choice([1.0, 4.0, 30.0]), space.base)
    taus = [0, 0.1, 0.3, 0.5, 0.7, 0.95]
    taus += [-0.1, -0.5, -0.8] * bool(
        template.dim == 2 and np.any(space.least[:1] < space.null[:1])
    )
    return template.with_params(params).with_tau(
        rng.choice([t for t in taus if t in template.taus])
    )


def foreign_draws(rows: int, dim: int, rng: np.random.Generator) -> Floats:
    """From any family, perhaps flipped, and perhaps with bad rows."""
    source = STANDARD[rng.integers(len(STANDARD))].template(dim, "exchangeable")
    u = random_member(source, {}, rng).draws(rows, rng)
    if rng.random() < 0.2:
        u[:, 0] = 1 - u[:, 0]
    bad = rng.random(rows) < rng.choice([0, 0, 0.05, 0.3])
    noise = rng.random((bad.sum(), dim))
    u[bad] = noise if rng.random() < 0.5 else np.abs(np.arange(dim) % 2 - noise / 1000)
    return u


def random_case(rng: np.random.Generator, name: str | None) -> Case:
    """Of the named family, or else of a standard one, so that a new family moves no seed."""
    family = find_family(name) if name else STANDARD[rng.integers(len(STANDARD))]
    is_costly = family.template(min(3, family.most_columns)).has_costly_cdf
    dim = int(rng.choice([2, 2, 2, 3, 4] if is_costly else [2, 2, 2, 3, 5, 10, 20]))
    dim = min(dim, family.most_columns)
    sizes = [6, 12, *rng.integers(20, 61, 3), 100, 300, 300] + [2000] * (dim == 2 or not is_costly)
    rows = max(int(rng.choice(sizes)), 2 * dim)
    options: dict[str, Any] = {"family": family.name}
    options["rotation"] = rng.choice([0, 0, 0, 90, 180, 270])
    options["pairwise"] = bool(dim <= 5 and rng.random() < (0.7 if is_costly else 0.2))
    if family.has_structures:
        options["structure"] = str(rng.choice(["unstructured", "exchangeable", "ar1", "toeplitz"]))
    for kind in family.template(2).parameters():
        if kind.is_shape and rng.random() < 0.5:
            options["fixed"] = {kind.symbol: rng.choice([2.01, 4.0, 50.0])}
    if rng.random() < 0.5:
        u, truth = foreign_draws(rows, dim, rng), None
    else:
        template = family.template(dim, options.get("structure", "unstructured"))
        member = random_member(template, options.get("fixed", {}), rng)
        u, truth = member.draws(rows, rng), member.params
        flipped = {0: slice(0), 90: slice(1), 180: slice(None), 270: slice(1, 2)}[
            options["rotation"]
        ]
        u[:, flipped] = 1 - u[:, flipped]
    choices = rng.integers(len(_MARGINS), size=dim if rng.random() < 0.3 else 1)
    data = np.column_stack([_MARGINS[i](x) for i, x in zip(cycle(choices), u.T)])
    if rng.random() < 0.25:
        return Case(mcde.PseudoMLE, data, options, truth)
    options["divergence"] = str(rng.choice(["alpha", "beta", "gamma"]))
    options |= {"power": rng.choice(_POWERS), "leave_one_out": bool(rng.random() < 0.3)}
    options["quadrants"] = "all" if dim <= 10 and rng.random() < 0.5 else "lower"
    return Case(mcde.MCDE, data, options, truth)


def lowest_elsewhere(fit: Fit, rng: np.random.Generator) -> float:
    """The least loss on a grid along each kind of parameter, and at random points nearby.

    Several kinds that all govern the strength of dependence get a grid of every combination too.
    """
    space = fit.space
    here = space.coordinates(fit.params)
    grid = np.linspace(space.lower, space.upper, _GRID_SIZE // (4 if fit.problem.is_costly else 1))
    scales = 10 ** rng.uniform(-3, 0, (_NEIGHBOURS, 1))
    nearby = (here + scales * rng.normal(size=(_NEIGHBOURS, here.size))).clip(
        space.lower, space.upper
    )
    kinds = [space.only(at) for _, at in space.groups() if space.free[at].any()]
    candidates = [*(np.where(kind, grid, here) for kind in kinds), nearby]
    if len(kinds) > 1 and not space.is_shape.any():
        axes = np.linspace(space.lower, space.upper, round(_COMBINATIONS ** (1 / here.size))).T
        candidates.append(np.array(list(product(*axes))))
    with np.errstate(all="ignore"):
        return float(Objective(fit.problem.criterion, space).values(np.vstack(candidates)).min())


def outcome(seed: int, family: str | None = None) -> str:
    """Faults start with "FAULT"."""
    rng = np.random.default_rng(seed)
    estimator, data, options, truth = random_case(rng, family)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            results = estimator(data, **options).fit()
            results.summary()
        except Exception as error:
            is_refusal = type(error) is ValueError and any(r in str(error) for r in _REMEDIES)
            return "refused with a remedy" if is_refusal else f"FAULT: {error!r}"
    fit, kinds = fit_of(results), {each.category for each in caught}
    if not all(issubclass(kind, mcde.MCDEWarning) for kind in kinds):
        return f"FAULT: a foreign warning among {kinds}"
    if mcde.ConvergenceWarning in kinds:
        return "warned that the minimum is not confirmed"
    if not np.isfinite([*results.params, results.loss]).all():
        return "FAULT: no estimate"
    explained = results.at_bound | ~fit.space.free | (mcde.CovarianceWarning in kinds)
    if not np.all(explained | (results.bse > 0)):
        return "FAULT: no standard error"
    # At the end of a ridge, the warning is that the parameter is not identified.
    is_excused = fit.unidentified & (mcde.CovarianceWarning in kinds)
    if (results.at_bound & ~is_excused).any() and mcde.BoundaryWarning not in kinds:
        return "FAULT: at a bound in silence"
    # A singular matrix is only approached, so a point nearer to it may gain a little.
    slack = 1e-6 if fit.solution.singular else 1e-11
    # A log-likelihood is 0 at independence, but its terms, and so their rounding errors, are not.
    size = max(abs(results.loss), 0.1 * (estimator is mcde.PseudoMLE))
    is_minimum = fit.solution.unadjusted is None  # an adjusted matrix is not meant to be one
    if is_minimum and fit.params.size and lowest_elsewhere(fit, rng) < results.loss - slack * size:
        return "FAULT: not the minimum"
    if kinds:
        return "minimum, with a warning"
    if truth is None:
        return "minimum"
    if _misses(fit, truth, _FAR).any():
        return "FAULT: far from the truth in silence"
    is_missed = _misses(fit, truth, 0.05)[:1].any()
    return f"minimum; the interval {'misses' if is_missed else 'holds'} the truth"


def _misses(fit: Fit, truth: Floats, alpha: float) -> Booleans:
    low, high = fit.intervals(alpha).T
    return (truth < low) | (truth > high)


def _timed(family: str | None, seed: int) -> tuple[str, float]:
    start = time.process_time()
    return outcome(seed, family), time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser("python -m validation.random_fits", description=__doc__)
    parser.add_argument("--fits", type=int, default=2000)
    parser.add_argument("--family", help="fit this one; by default, the standard six")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--n-jobs", type=int, default=-1)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.fits)
    task = partial(_timed, options.family)
    found = each(task, seeds, n_jobs=options.n_jobs, progress=True, label="random fits")
    table = pd.DataFrame(found, index=seeds, columns=["outcome", "seconds"])
    print(machine(), markdown(table["outcome"].value_counts().reset_index()), sep="\n\n")
    print(f"\nThe slowest fit and check took {table['seconds'].max():.1f} s of processor time.")
    faults = table["outcome"][table["outcome"].str.startswith("FAULT")]
    if len(faults):
        raise SystemExit(f"Faults by seed:\n{faults.to_string()}")


if __name__ == "__main__":
    main()
