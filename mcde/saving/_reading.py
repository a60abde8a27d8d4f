"""A fit from any version of the saved format."""

import json
from dataclasses import replace
from typing import Any

import numpy as np

from mcde._types import Floats
from mcde._warnings import Finding, MCDEWarning
from mcde.empirical._ranks import Ranks
from mcde.estimation._covariance import Covariance
from mcde.estimation._fit import Fit
from mcde.estimation._problem import Problem
from mcde.estimation._sample import RemovedSample, Sample
from mcde.estimation._solver import Solution
from mcde.estimation._space import read_params
from mcde.estimation._verdicts import Rows, RowTotals
from mcde.reweighting._estimator import Reweighted
from mcde.saving._labels import read_index
from mcde.saving._problems import restore_problem
from mcde.saving._writing import FORMAT, VERSION

_WARNINGS = {kind.__name__: kind for kind in MCDEWarning.__subclasses__()}


def read_fit(content: bytes, source: str) -> Fit:
    """``source`` is what messages call the content."""
    record = _parse(content, source)
    try:
        return _fit(record)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        reason = f"it lacks or misnames {error}." if isinstance(error, KeyError) else str(error)
        raise ValueError(f"{source} is damaged, so use another copy or refit: {reason}") from error


def _parse(content: bytes, source: str) -> dict[str, Any]:
    try:
        record = json.loads(content)
    except (ValueError, RecursionError) as error:
        start = b"".join(content[:60].removeprefix(b"\xef\xbb\xbf").split())[:24]
        if f'{{"format":"{FORMAT}"'.encode().startswith(start):
            raise ValueError(
                f"{source} is truncated or damaged ({error}). Use another copy, or fit again."
            ) from None
        record = None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise ValueError(f"{source} is not a saved mcde result. Give one that save wrote.")
    version = record.get("version")
    if type(version) is not int or version < 1:
        raise ValueError(f"{source} is damaged: its version is {version!r}. Use another copy.")
    if version > VERSION:
        raise ValueError(
            f"{source} has format version {version}, from a newer mcde ({record.get('mcde')}); "
            f"this one reads up to version {VERSION}. Upgrade mcde."
        )
    return record


def _fit(record: dict[str, Any]) -> Fit:
    sample, options = _sample(record["data"]), record["options"]
    if None in options.values():  # a model would take that for its default
        raise ValueError("one of its options is null.")
    problem = restore_problem(record["estimator"], options, sample)
    solution, covariance = _solution(record, problem), None
    if record["covariance_root"] is not None:
        root = _array(record, "covariance_root", solution.params.size, axes=2)
        covariance = Covariance(record["cov_type"], root)
    findings = tuple(Finding(str(text), _WARNINGS[kind]) for kind, text in record["warnings"])
    fit = Fit(problem, solution, findings, covariance)
    is_reweighted = isinstance(problem.estimator, Reweighted)
    return _with_verdicts(fit, record["reweighting"]) if is_reweighted else fit


def _with_verdicts(fit: Fit, found: dict[str, Any]) -> Fit:
    totals, rows = RowTotals(int(found["outliers"]), float(found["contamination"])), None
    if isinstance(fit.problem.sample, Sample):
        kept, weights, scores = (_array(found, key, fit.problem.nobs) for key in Rows._fields)
        rows = Rows(kept.astype(bool), weights, np.where(np.isnan(scores), np.inf, scores))
    return replace(fit, totals=totals, rows=rows)


def _sample(data: dict[str, Any]) -> Sample | RemovedSample:
    names, size, n_dropped = tuple(map(str, data["columns"])), data["nobs"], data["n_dropped"]
    if data["ranks"] is None:
        return RemovedSample(
            names, int(size), int(n_dropped), _array(data, "tied_share", len(names))
        )
    high, index = _array(data, "ranks", len(names), axes=2), read_index(data["index"])
    ranks = Ranks.of(high)
    if not (ranks.size == size == len(index) and np.array_equal(ranks.high, high)):
        raise ValueError(f"it does not hold the ranks and labels of {size} rows.")
    return Sample(ranks, names, index, int(n_dropped))


def _solution(record: dict[str, Any], problem: Problem) -> Solution:
    template, found = problem.family, record["solution"]
    by_name = read_params(template, record["params"], "params")
    params = np.array([by_name[name] for name in problem.space.names])
    if not template.with_params(params).is_proper():
        raise ValueError("its correlations do not make a positive definite matrix.")
    return Solution(
        params,
        np.inf if found["loss"] is None else float(found["loss"]),
        int(found["iterations"]),
        _array(found, "at_bound", params.size).astype(bool),
        str(found["trouble"]),
        bool(found["singular"]),
    )


def _array(record: dict[str, Any], key: str, length: int, axes: int = 1) -> Floats:
    values = np.array(record[key], dtype=float)
    if values.ndim != axes or len(values) != length:
        raise ValueError(f"{key} has the wrong shape, {values.shape}.")
    return values
