"""Each side's draws, fitted and tested by the other. Every test has the same level."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import stats

import mcde
from mcde._types import Floats
from mcde.api._model import problem_of
from mcde_rpy2 import r_copula
from mcde_rpy2._conversion import describe
from mcde_rpy2._models import describe_model
from mcde_rpy2._session import call, evaluate
from mcde_rpy2._verdicts import AGREE, DIFFER, Answer, Row
from validation.against_r import copulas
from validation.against_r.check import Check, seed_of
from validation.against_r.copulas import DIMENSIONS, Case, cases, distinct

SECTION = "Simulation"
# Bonferroni's share of 1% among the standard families' tests. A further family does not move it.
LEVEL = 0.01 / 224

_COUNTED_ROWS = 20_000
_FITTED_ROWS = 500
_LEAST_COUNT = 40

# Kolmogorov and Smirnov's two-sample test, of the log-density at our draws and at R's.
_R_TEST = """function(spec, ours, theirs) {
  stats::ks.test(d_copula(spec, ours, TRUE), d_copula(spec, theirs, TRUE))$p.value
}"""


def checks() -> list[Check]:
    every = copulas.families()
    spread = [*cases(every, dims=DIMENSIONS), *copulas.negative(every)]
    spread += cases(every, rotations=[90])
    tested = [*spread, *cases(every, (0.05, 0.85), [3]), *copulas.structured(every, 5)]
    tested += [Case("clayton", -0.3), Case("t", 0.5, 3, df=2.5)]
    tested = distinct(tested + cases(every, dims=[3], rotations=[180]))

    plan = [("R's draws, tested by mcde", _count, _test_counts, case, True) for case in tested]
    # The draws themselves are bulky, so only bivariate ones are recorded.
    plan += [("R's draws, fitted by mcde", _draw, _fit, case, case.dim == 2) for case in spread]
    # What R once said of mcde's draws would tell nothing of today's sampler.
    plan += [("mcde's draws, tested by R", _test_in_r, _told, case, False) for case in tested]
    plan += [("mcde's draws, fitted by R", _fit_in_r, _told, case, False) for case in spread]

    def check(
        test: str,
        ask: Callable[[Case], Answer],
        p_value: Callable[[Case, Answer], float],
        case: Case,
        is_recorded: bool,
    ) -> Check:
        def compare(answer: Answer) -> list[Row]:
            found = p_value(case, answer)
            return [Row(test, found, np.nan, LEVEL, AGREE if found >= LEVEL else DIFFER)]

        name = f"{case}; {test}"
        return Check(SECTION, case.family, name, partial(ask, case), compare, is_recorded)

    return [check(*entry) for entry in plan]


def _ours(case: Case, size: int) -> Floats:
    return case.copula.rvs(size, rng=seed_of(f"{case} {size}"))


def _theirs(case: Case, size: int) -> Floats:
    return r_copula(case.copula, size, seed=seed_of(f"{case} {size}"))


def _cell_counts(u: Floats) -> Floats:
    """Rows by their first coordinate, their last, and the range of them all."""
    edges = [0, 0.05, 0.3, 0.7, 0.95, 1]
    features = u[:, 0], u[:, -1], np.ptp(u, axis=1)
    return np.histogramdd(features, [edges, edges, [0, 0.1, 0.3, 0.6, 0.85, 1]])[0].ravel()


def _count(case: Case) -> Answer:
    return {"counts": _cell_counts(_theirs(case, _COUNTED_ROWS))}


def _test_counts(case: Case, answer: Answer) -> float:
    """The two-sample chi-squared test, with the thin cells pooled into the thinnest other one."""
    table = np.array([_cell_counts(_ours(case, _COUNTED_ROWS)), answer["counts"]])
    table = table[:, np.argsort(table.sum(axis=0), kind="stable")]
    pooled = np.sum(table.sum(axis=0) < _LEAST_COUNT) + 1
    table = np.column_stack([table[:, :pooled].sum(axis=1), table[:, pooled:]])
    return float(stats.chi2_contingency(table).pvalue)


def _draw(case: Case) -> Answer:
    return {"ranks": stats.rankdata(_theirs(case, _FITTED_ROWS), "max", axis=0).astype(float)}


def _model(case: Case, data: Floats) -> mcde.PseudoMLE:
    """With df known, because its estimate is too skewed for a z test this far in the tail."""
    return mcde.PseudoMLE(data, **case.options, **case.known_df)


def _z_test(case: Case, estimates: Floats, errors: Floats) -> float:
    first = int(np.isfinite(errors).argmax())  # that is neither fixed nor at a bound
    return float(
        2 * stats.norm.sf(abs(estimates[first] - case.copula.params[first]) / errors[first])
    )


def _fit(case: Case, answer: Answer) -> float:
    results = _model(case, answer["ranks"]).fit()
    return _z_test(case, results.params.to_numpy(), results.bse.to_numpy())


def _test_in_r(case: Case) -> Answer:
    ours, theirs = _ours(case, 5000), _theirs(case, 5000)
    return {"p": evaluate(_R_TEST, describe(case.copula), ours, theirs)}


def _fit_in_r(case: Case) -> Answer:
    u = _ours(case, _FITTED_ROWS)
    spec = describe_model(problem_of(_model(case, u)))
    spec["params"] = call("fit_copula", spec, u, "mpl")["params"]
    return {"p": np.array([_z_test(case, spec["params"], call("sandwich_errors", spec, u))])}


def _told(case: Case, answer: Answer) -> float:
    return float(answer["p"][0])
