"""What R can ask for. Each task returns plain values."""

import sys
from typing import Any

import numpy as np

import mcde
from mcde.api._estimates import fit_of
from mcde_r import _families, _joint, _joint_plots, _nested, _plots, _rows, _vines
from mcde_r._families import read_copula
from mcde_r._outcome import outcome
from mcde_r._records import fit_record, row_places

Record = dict[str, Any]

_FIT_OPTIONS = {"maxiter", "cov_type", "cov_kwds", "solver", "rng"}


def versions() -> Record:
    return {
        "python": sys.executable,
        "python_version": sys.version.split()[0],
        "mcde_version": mcde.__version__,
        "library": mcde.__path__[0],
        "numpy_version": np.__version__,
    }


def family_of(r_class: str) -> str:
    return _families.family_of(r_class)


def parameters(family: str, dim: int, structure: str | None) -> Record:
    return _families.parameters(family, dim, structure)


def check_data(data: Any, missing: str) -> Any:
    return mcde.check_data(data, missing=missing)


def fit(estimator: str, **options: Any) -> Record:
    fitting = {name: options.pop(name) for name in _FIT_OPTIONS & set(options)}
    return fit_record(getattr(mcde, estimator)(**options).fit(**fitting))


def fit_copula(**options: Any) -> Record:
    return fit_record(mcde.fit(**options))


def covariance(fit: mcde.CopulaResults) -> Any:
    return fit.cov_params().to_numpy()


def intervals(fit: mcde.CopulaResults, alpha: float) -> Any:
    return fit.conf_int(alpha).to_numpy()


def summary(fit: mcde.CopulaResults, alpha: float) -> Record:
    report = fit.summary2(alpha=alpha)
    facts, *tables = report.tables
    # Their order depends on the kind of fit, and one without parameters has no estimates.
    estimates = next((table for table in tables if table.columns[0] in ("Coef.", "coef")), None)
    dependence = next(table for table in tables if table is not estimates)
    # statsmodels lays the facts out as two columns of pairs, and pads the second.
    names, values = np.char.strip(np.vstack(np.hsplit(facts.to_numpy(str), 2))).T
    return {
        "facts": {name[:-1]: value for name, value in zip(names, values, strict=True) if name},
        "coefficients": estimates,
        "dependence": dependence,
        "notes": report.extra_txt,
    }


def implied_dependence(fit: mcde.CopulaResults, alpha: float) -> Any:
    return fit.implied_dependence(alpha)


def spearman_rho(copula: Record) -> Any:
    found = read_copula(copula)
    return np.where(np.eye(found.dim), 1.0, found.spearman_rho())


def wald_test(fit: mcde.CopulaResults, hypothesis: str) -> Record:
    test = fit.wald_test(hypothesis)
    return {"statistic": float(test.statistic), "df": test.df_denom, "p": float(test.pvalue)}


def nested_test(small: mcde.CopulaResults, large: mcde.CopulaResults) -> Record:
    return _nested.wald_test(small, large)


def by_row(name: str, fit: mcde.CopulaResults, **options: Any) -> Record:
    return {"value": getattr(_rows, name)(fit, **options)} | row_places(fit.model)


def pseudo_observations(data: Any, ties: str, missing: str) -> Any:
    return mcde.pseudo_observations(data, ties, missing=missing)


def simulate(copula: Record, given: list[Any], **options: Any) -> Any:
    known = {place: tuple(value) if isinstance(value, list) else value for place, value in given}
    return read_copula(copula).rvs(given=known or None, **options)


def evaluate(copula: Record, method: str, u: Any, **options: Any) -> Any:
    return _rows.evaluated(read_copula(copula), method, u.to_numpy(), **options)


def divergence(first: Any, second: Any, **options: Any) -> Record:
    def read(x: Any) -> mcde.Copula | mcde.EmpiricalCopula:
        return read_copula(x) if isinstance(x, dict) else mcde.EmpiricalCopula(x)

    found = mcde.divergence(read(first), read(second), **options)
    return {"value": found.value, "error": found.error}


def save(fit: mcde.CopulaResults, path: str, remove_data: bool) -> None:
    fit.save(path, remove_data=remove_data)


def save_joint(joint: mcde.Joint, path: str) -> None:
    joint.save(path)


def load(path: str) -> Record:
    found = mcde.load(path)
    return _joint.record(found) if isinstance(found, mcde.Joint) else fit_record(found)


def reweight(fit: mcde.CopulaResults, **options: Any) -> Record:
    return fit_record(fit.reweight(**options))


def outlier_reasons(fit: mcde.ReweightedResults) -> Any:
    return fit.outlier_reasons.to_numpy()


def bootstrap(fit: mcde.CopulaResults, alphas: Any, **options: Any) -> Record:
    found = fit.bootstrap(**options)
    return {
        "std_errors": found.bse,
        "vcov": found.cov_params().to_numpy(),
        "replicates": found.replicates.to_numpy(),
        "n_boot": found.n_boot,
        "n_failed": found.n_failed,
        "n_at_bound": found.n_at_bound,
        "block_length": found.block_length,
        # The warnings of each level wait until R's user asks for that level.
        "intervals": tuple(outcome(found.conf_int, alpha) for alpha in np.atleast_1d(alphas)),
    }


def goodness_of_fit(fit: mcde.CopulaResults, **options: Any) -> Record:
    test = fit.goodness_of_fit(**options)
    names = "statistic", "pvalue", "replicates", "method", "n_failed", "n_at_bound", "pairwise"
    return {name: getattr(test, name) for name in names}


def select_power(**options: Any) -> Record:
    found = mcde.select_power(**options)
    return {
        "power": found.power,
        "scores": found.scores.reset_index(),
        "fold_scores": found.fold_scores.to_numpy(),
        "results": fit_record(found.results),
    }


def select_family(**options: Any) -> Record:
    found = mcde.select_family(**options)
    return {
        "table": found.table,
        "best": fit_record(found.best),
        "set_aside": found.set_aside.to_numpy(),
        "place": found.set_aside.index.to_numpy() + 1,
    }


def select_vine(structure: Any = None, **options: Any) -> Record:
    structure = read_copula(structure) if isinstance(structure, dict) else structure
    return fit_record(mcde.select_vine(structure=structure, **options))


def vine_pair(fit: mcde.VineResults, columns: list[int]) -> Record:
    pair = fit.pair(*columns)
    are_places = row_places(fit.model)["place"] is not None
    places = pair.model.weights.index.to_numpy(int) + 1 if are_places else None
    return {"fit": fit_record(pair), "place": places}


def vine(task: str, **arguments: Any) -> Any:
    return getattr(_vines, task)(**arguments)


def joint(task: str, **arguments: Any) -> Any:
    return getattr(_joint, task)(**arguments)


def joint_plot(**arguments: Any) -> Any:
    return _joint_plots.numbers(**arguments)


def plot(kind: str, fit: mcde.CopulaResults, **arguments: Any) -> Any:
    return getattr(_plots, kind)(fit_of(fit), **arguments)
