"""The calls whose outcomes are recorded. A recorded case never changes."""

from functools import partial

import numpy as np

import mcde
from mcde import MCDE, PseudoMLE
from tests.release import samples
from tests.release.samples import clayton, contaminated, heavy, labelled, opposed, points, tied
from tests.release.views import drawn, evaluated, view

FAMILIES = ["clayton", "gumbel", "frank", "joe", "gaussian", "t"]
MEMBERS = ["hellinger", "extended-kl", "cramer-von-mises", "itakura-saito"]
MEMBERS += ["geometric-mean", "harmonic-mean"]
POWERS = [("alpha", 0.3), ("alpha", 1), ("beta", 0.5), ("beta", -0.5), ("gamma", 0), ("gamma", 0.5)]
SEEDED = {"rng": 0, "progress": False}

COPULAS = {
    "clayton": lambda: mcde.Clayton(2.0),
    "clayton-4": lambda: mcde.Clayton.from_tau(0.3, 4),
    "gumbel": lambda: mcde.Gumbel(1.8, 3),
    "frank": lambda: mcde.Frank(-4.0),
    "joe": lambda: mcde.Joe(2.5, 5),
    "gaussian": lambda: mcde.Gaussian(-0.4),
    "gaussian-ar1": lambda: mcde.Gaussian(0.6, 4, structure="ar1"),
    "t": lambda: mcde.StudentT(0.5, 4.5),
    "t-3": lambda: mcde.StudentT([[1, 0.5, -0.2], [0.5, 1, 0.3], [-0.2, 0.3, 1]], 5.0),
    "rotated": lambda: mcde.Rotated(mcde.Gumbel(2.0), (True, False)),
    "mixture": lambda: mcde.Mixture(
        [mcde.Clayton(3.0), mcde.Rotated(mcde.Joe(2.0), (False, True))], [0.8, 0.2]
    ),
    "own": lambda: samples.amh()(0.7),
}


def fit(estimator, data, family, *arguments, **options):
    return estimator(data, family, *arguments, **options).fit()


def _fits_by_both():
    """The data, family and options of fits that both estimators make."""
    for family in FAMILIES:
        yield family, heavy(), family, {}
    for family, dim in [("clayton", 3), ("gumbel", 4), ("frank", 5), ("joe", 3)]:
        yield f"{family}-{dim}", clayton(dim), family, {}
    yield "gaussian-3", heavy(3, 60), "gaussian", {}
    yield "negative-frank", opposed(), "frank", {}
    yield "rotation-90", opposed(), "clayton", {"rotation": 90}
    yield "rotation-270", opposed(), "joe", {"rotation": 270}
    yield "rotation-180", clayton(3), "gumbel", {"rotation": 180}
    for structure, dim in [("exchangeable", 5), ("ar1", 4), ("toeplitz", 3)]:
        yield structure, heavy(dim), "gaussian", {"structure": structure, "pairwise": True}
    yield "fixed-df", heavy(), "t", {"fixed": {"df": 4}}
    yield "fixed-rho", heavy(3, 60), "gaussian", {"fixed": {"rho_1_3": 0.4}}
    yield "fixed-all", clayton(), "clayton", {"fixed": {"theta": 2}}
    yield "pairwise", clayton(4), "clayton", {"pairwise": True}
    yield "pairwise-t", heavy(3), "t", {"pairwise": True}
    yield "ties", tied(), "clayton", {}
    yield "missing", labelled(), "frank", {"missing": "drop"}
    yield "at-independence", opposed(), "gumbel", {}
    yield "large-df", np.random.RandomState(0).uniform(size=(120, 3)) @ np.tri(3, 2), "t", {}
    yield "few-rows", clayton(size=15), "clayton", {}


def _fits():
    for name, data, family, options in _fits_by_both():
        for estimator in (MCDE, PseudoMLE):
            yield f"{estimator.__name__}-{name}", partial(fit, estimator, data, family, **options)
    for name, power in POWERS:
        yield f"{name}({power})", partial(fit, MCDE, contaminated(), "clayton", name, power)
    for name in MEMBERS:
        yield name, partial(fit, MCDE, heavy(), "gumbel", name)


def _robust(**options):
    return MCDE(contaminated(), "clayton").fit(**options)


def _of_three():
    return fit(PseudoMLE, heavy(3), "gaussian")


def _tests():
    results = _of_three()
    t, wald = results.t_test("rho_1_2 = 0.5"), results.wald_test("rho_1_2 = 0.3, rho_2_3 = 0.4")
    return [t.effect, t.sd, t.tvalue, t.pvalue, wald.statistic, wald.pvalue]


def _formats():
    results = _of_three()
    summary = results.summary(title="Flow & depth", alpha=0.1)
    texts = summary.as_text(), summary.as_csv(), summary.as_latex(), results.summary2().as_text()
    return [repr(results), *(text.splitlines() for text in texts)]


def _powers(data, family, *arguments, **options):
    return mcde.select_power(data, family, *arguments, **options, **SEEDED)


SEARCHES = dict(_fits()) | {
    "joint-t-3": lambda: fit(MCDE, heavy(3, 60), "t", structure="exchangeable", fixed={"df": 4}),
    "likelihood-t-5": lambda: fit(PseudoMLE, heavy(5), "t", structure="ar1"),
    "psi": lambda: fit(MCDE, clayton(), "clayton", samples.psi()),
    "u": lambda: fit(MCDE, clayton(), "frank", samples.u()),
    "own-family": lambda: fit(MCDE, clayton(theta=0.5), samples.amh()),
    "own-log-family": lambda: fit(MCDE, heavy(3), samples.log_gumbel()),
    "leave-one-out": lambda: fit(MCDE, clayton(5), "clayton", leave_one_out=True),
    "leave-one-out-ties": lambda: fit(MCDE, tied(3), "frank", leave_one_out=True, pairwise=True),
    "sgd": lambda: _robust(solver="sgd", rng=0),
    "known-margins": lambda: _robust(cov_type="known-margins"),
    "known-margins-alpha": lambda: MCDE(heavy(), "frank", "alpha").fit(cov_type="known-margins"),
    "wald-tests": _tests,
    "summary-formats": _formats,
    "reweight": lambda: _robust().reweight(),
    "reweight-labelled": lambda: fit(
        MCDE, labelled(), "t", fixed={"df": 5}, missing="drop"
    ).reweight(),
    "reweight-rotated": lambda: fit(PseudoMLE, contaminated(3), "joe", rotation=180).reweight(),
    "bootstrap": lambda: _robust().bootstrap(19, **SEEDED),
    "bootstrap-blocks": lambda: _of_three().bootstrap(19, block_length=4, **SEEDED),
    "bootstrap-reweighted": lambda: _robust().reweight().bootstrap(9, **SEEDED),
    "goodness": lambda: _robust().goodness_of_fit(19, **SEEDED),
    "goodness-ties": lambda: fit(PseudoMLE, tied(), "frank").goodness_of_fit(
        19, divergence="alpha", power=0.5, **SEEDED
    ),
    "goodness-pairwise": lambda: fit(MCDE, clayton(3), "clayton", pairwise=True).goodness_of_fit(
        9, **SEEDED
    ),
    "goodness-reweighted": lambda: _robust().reweight().goodness_of_fit(9, **SEEDED),
    "select-power": lambda: _powers(contaminated(), "clayton"),
    "select-power-alpha": lambda: _powers(opposed(), "gumbel", "alpha", folds=3, rotation=90),
    "select-family": lambda: mcde.select_family(contaminated(), **SEEDED),
    "select-family-3": lambda: mcde.select_family(heavy(3), folds=3, **SEEDED),
    "select-family-ties": lambda: mcde.select_family(
        tied(), ["clayton", "frank"], rotations=[0, 180], power=0.5, **SEEDED
    ),
    "boundedness": lambda: mcde.power_boundedness(mcde.Clayton(2.0), 0.5),
    "boundedness-at-0": lambda: mcde.power_boundedness(mcde.Gumbel(2.0), 0),
    "plot": lambda: drawn(_robust().reweight().plot),
    "plot-cdf": lambda: drawn(_robust().plot_cdf, difference=True),
    "plot-tails": lambda: drawn(_of_three().plot_tails),
    "plot-loss": lambda: drawn(_robust().plot_loss),
    "plot-power": lambda: drawn(_robust().plot_power),
    "plot-power-selection": lambda: drawn(_powers(clayton(), "clayton", folds=3).plot),
}


def _copula(make):
    return {"copula": view(make()), "functions": evaluated(make())}


def _between(*arguments):
    return mcde.divergence(mcde.Clayton(2.0), mcde.Gumbel(2.0), *arguments, n_points=2**10)


def _influence(copula, *arguments, **options):
    return mcde.influence_function(copula, points(2), *arguments, n_points=2**12, **options)


def _terms(*arguments, **options):
    return mcde.estimating_function(mcde.Frank(5.0), clayton(size=30), *arguments, **options)


COMPUTATIONS = {f"copula-{name}": partial(_copula, make) for name, make in COPULAS.items()} | {
    "pseudo-observations": lambda: [
        mcde.pseudo_observations(tied()[:12], ties) for ties in ("max", "average", "min")
    ],
    "empirical-copula": lambda: mcde.EmpiricalCopula(tied(3)),
    "contaminated-margin": lambda: [
        mcde.sample_contaminated_margin(mcde.Clayton(2.0), 10, share=0.3, how=how, rng=0)
        for how in ("quantile", "shift", "replace")
    ],
    "losses": lambda: [MCDE(tied(), "clayton", *power).loss([1.5]) for power in POWERS],
    "loglike": lambda: PseudoMLE(heavy(), "t").loglike([0.5, 4.0]),
    "divergence": _between,
    "divergence-gamma": partial(_between, "gamma", 0.5),
    "divergence-hellinger": partial(_between, "hellinger"),
    "divergence-infinite": partial(_between, "beta", -2),
    "divergence-psi": lambda: _between(samples.psi()),
    "divergence-empirical": lambda: mcde.divergence(
        mcde.EmpiricalCopula(clayton()), mcde.Frank(5.0), "cramer-von-mises"
    ),
    "influence": lambda: _influence(mcde.Clayton(2.0)),
    "influence-t": lambda: _influence(mcde.StudentT(0.5, 4.0), "alpha", 0.5, fixed=["df"]),
    "estimating-function": _terms,
    "estimating-function-gamma": lambda: _terms("gamma", 0.5, u=points(2)),
}

CASES = SEARCHES | COMPUTATIONS


def run(name):
    return view(CASES[name]())
