"""The objects that are recorded as files, and what is done with each once it is open."""

import datetime
import json
import pickle

import numpy as np
import pandas as pd

import mcde
import mcde_rpy2
from mcde import MCDE, PseudoMLE
from tests.release import samples
from tests.release.cases import COPULAS, SEEDED, fit
from tests.release.samples import clayton, heavy, labelled, opposed, points, tied
from tests.release.views import drawn, evaluated, is_model, or_refusal, rows, view

# pandas 2 pickles a named time zone as an object of pytz, which pandas 3 does not install.
DAYS = pd.date_range("2024-03-01", periods=80, tz=datetime.timezone.utc, name="day")
MOST_SAVED = 500  # a JSON file of more parameters holds no covariance


def _model(index=None):
    return MCDE(labelled(index), "gumbel", "gamma", 0.5, rotation=180, missing="drop")


def _likelihood():
    return PseudoMLE(heavy(3, 80), "t", structure="ar1", fixed={"df": 4})


def _pairwise():
    return MCDE(tied(3), "gaussian", structure="exchangeable", pairwise=True, leave_one_out=True)


def _used(results):
    results.summary()
    return results


def _without_rows(results):
    return mcde.from_json(results.to_json(remove_data=True))


def _r_fit():
    """Built by hand, so that recording needs no R."""
    params, cov = pd.Series({"theta": 2.5}), pd.DataFrame({"theta": [0.04]}, ["theta"])
    return mcde_rpy2.RFit(params, cov, 51.25, True, mcde.Clayton(2.5))


def _exceptions():
    kinds = [getattr(package, name) for package in (mcde, mcde_rpy2) for name in package.__all__]
    kinds = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Exception)]
    return {kind.__name__: kind("Use more rows.") for kind in kinds}


PICKLED = {f"copula-{name}": make for name, make in COPULAS.items()} | {
    "family": samples.amh,
    "psi": samples.psi,
    "u": samples.u,
    "empirical": lambda: mcde.EmpiricalCopula(tied(3)),
    "tails": lambda: mcde.StudentT(0.5, 4.0).tail_dependence(),
    "model": _model,
    "model-pairwise": _pairwise,
    "model-likelihood": _likelihood,
    "model-reweighted": lambda: _model().fit().reweight().model,
    "model-own": lambda: MCDE(heavy(), samples.log_gumbel(), samples.psi()),
    "fit": lambda: _used(_model(DAYS).fit()),
    "fit-alpha": lambda: fit(MCDE, clayton(), "joe", "hellinger"),
    "fit-pairwise": lambda: _pairwise().fit(),
    "fit-before-covariance": lambda: _likelihood().fit(),
    "fit-after-covariance": lambda: _used(_likelihood().fit()),
    "fit-toeplitz": lambda: fit(PseudoMLE, heavy(3), "gaussian", structure="toeplitz"),
    "fit-known-margins": lambda: _model().fit(cov_type="known-margins"),
    "fit-at-bound": lambda: fit(MCDE, opposed(), "gumbel"),
    "fit-unconverged": lambda: MCDE(heavy(), "t").fit(maxiter=1),
    "fit-own-family": lambda: fit(MCDE, clayton(theta=0.5), samples.amh()),
    "fit-own-divergence": lambda: fit(MCDE, clayton(), "frank", samples.psi()),
    "fit-loaded": lambda: mcde.from_json(_model().fit().to_json()),
    "fit-without-rows": lambda: _without_rows(_model().fit()),
    "reweighted": lambda: _model().fit().reweight(),
    "reweighted-after-covariance": lambda: _used(_model(DAYS).fit().reweight()),
    "reweighted-without-rows": lambda: _without_rows(_model().fit().reweight()),
    "bootstrap": lambda: _model().fit().bootstrap(19, block_length=2, **SEEDED),
    "goodness": lambda: _model().fit().goodness_of_fit(19, **SEEDED),
    "goodness-reweighted": lambda: _model().fit().reweight().goodness_of_fit(9, **SEEDED),
    "power-selection": lambda: mcde.select_power(clayton(), "clayton", folds=3, **SEEDED),
    "family-selection": lambda: mcde.select_family(
        labelled(), ["clayton", "frank"], missing="drop", **SEEDED
    ),
    "divergence": lambda: mcde.divergence(mcde.Clayton(2.0), mcde.Gumbel(2.0), n_points=2**10),
    "boundedness": lambda: mcde.power_boundedness(mcde.StudentT(0.5, 4.0), 0.5, fixed=["df"]),
    "exceptions": _exceptions,
    "r-fit": _r_fit,
}

_LABELS = {
    "integers": pd.Index(np.arange(80) ** 2),
    "zoned-times": DAYS.tz_convert("Europe/Stockholm"),
    "dates": pd.Index(DAYS.date),
    "periods": pd.period_range("2020-01", periods=80, freq="M"),
    "durations": pd.to_timedelta(np.arange(80), unit="h"),
    "levels": pd.MultiIndex.from_product([["north", "south"], range(40)], names=["site", "run"]),
}

# The kinds that tests/saving/formats lacks.
_ALSO_SAVED = ["fit-pairwise", "fit-before-covariance", "fit-known-margins", "fit-unconverged"]
_ALSO_SAVED += ["fit-without-rows", "reweighted", "reweighted-without-rows"]
SAVED = (
    {name: PICKLED[name] for name in _ALSO_SAVED}
    | {f"labels-{name}": lambda i=index: _model(i).fit() for name, index in _LABELS.items()}
    | {"many-parameters": lambda: fit(PseudoMLE, heavy(33, 100), "gaussian")}
)


def _is_large(thing):
    return isinstance(thing, mcde.CopulaResults) and thing.params.size > MOST_SAVED


def _fit_in(thing):
    if isinstance(thing, mcde.CopulaResults):
        return thing
    return getattr(thing, "results", None) or getattr(thing, "best", None)


def contents(thing):
    """All that an open file shows without another search."""
    if _is_large(thing):
        return {"estimates": thing.params.tolist(), "bse": thing.bse.to_numpy()}
    seen = {"view": view(thing)}
    if results := _fit_in(thing):
        seen["estimates"] = results.params.tolist()
        seen["notes"] = results.summary().extra_txt
        seen["iterations"] = results.iterations
        seen["rows"] = rows(results.model)
    elif is_model(thing):
        seen["rows"] = rows(thing)
    elif isinstance(thing, tuple):
        seen["fields"] = [thing.lower, thing.upper]
    return seen


def _estimates(results):
    return [results.params.to_numpy(), results.bse.to_numpy()]


def _as_json(results):
    text = results.to_json()
    return [json.loads(text)["warnings"], _estimates(mcde.from_json(text))]


def _further_steps(results):
    steps = {
        "refit": lambda: _estimates(results.model.fit()),
        "loss": lambda: results.model.loss(results.params),
        "bootstrap": lambda: results.bootstrap(2, **SEEDED).replicates,
        "goodness_of_fit": lambda: results.goodness_of_fit(2, **SEEDED).replicates,
        "reweight": lambda: _estimates(results.reweight()),
        "json": lambda: _as_json(results),
    }
    return {name: or_refusal(step) for name, step in steps.items()}


def uses(thing):
    """The outcomes of further work with an object, or None if it is mere data."""
    if _is_large(thing):
        return _estimates(mcde.from_json(thing.to_json(remove_data=True)))
    if isinstance(thing, mcde.PowerSelection):
        return [drawn(thing.plot), _further_steps(thing.results)]
    if results := _fit_in(thing):
        return _further_steps(results)
    if is_model(thing):
        return _further_steps(thing.fit())
    if isinstance(thing, mcde.Copula):
        twin = pickle.loads(pickle.dumps(thing))
        return [evaluated(thing), twin == thing, hash(twin) == hash(thing)]
    if isinstance(thing, mcde.ArchimedeanFamily):
        return [thing(0.5, 3).cdf(points(3)), _estimates(fit(MCDE, clayton(theta=0.5), thing))]
    if isinstance(thing, mcde.PsiDivergence | mcde.UDivergence):
        return _estimates(fit(MCDE, clayton(), "clayton", thing))
    if isinstance(thing, mcde.EmpiricalCopula):
        return view(mcde.divergence(thing, mcde.Clayton(2.0, 3)))
    return None
