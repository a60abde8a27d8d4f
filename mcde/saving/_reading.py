"""A fit from any version of the saved format."""

import json
import math
import sys
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from mcde._warnings import Finding
from mcde.estimation._covariance import Covariance
from mcde.estimation._fit import Fit
from mcde.estimation._problem import Problem
from mcde.estimation._sample import RemovedSample, Sample
from mcde.estimation._solver import Solution
from mcde.estimation._space import read_params
from mcde.estimation._verdicts import Rows, RowTotals
from mcde.reweighting._estimator import Reweighted
from mcde.saving._accounts import read_account
from mcde.saving._dependence import read_dependence
from mcde.saving._fields import WARNINGS, count, field, flags, list_of, numbers
from mcde.saving._problems import restore_problem
from mcde.saving._samples import read_sample
from mcde.saving._writing import FORMAT, VERSION

# For the name of each format: its newest version, and its reader.
Formats: TypeAlias = dict[str, tuple[int, Callable[[dict[str, Any]], Any]]]

_DAMAGE = ArithmeticError, AttributeError, LookupError, OSError, RuntimeError, TypeError, ValueError
_SHARE, _FINITE = (0, 1), (-sys.float_info.max, sys.float_info.max)
_HAS_A_SQUARE = -1e150, 1e150


def read_saved(content: bytes, source: str, others: Formats) -> Any:
    """A `Fit`, or what one of the ``others`` makes. Messages call the content ``source``."""
    formats = {FORMAT: (VERSION, _fit)} | others
    record = _parse(content, source, formats)
    try:
        return formats[record["format"]][1](record)
    except _DAMAGE as error:
        reason = f"it lacks or misnames {error}." if isinstance(error, KeyError) else str(error)
        raise ValueError(f"{source} is damaged, so use another copy or refit: {reason}") from error


def _parse(content: bytes, source: str, formats: Formats) -> dict[str, Any]:
    try:
        record = json.loads(content)
    except (ValueError, RecursionError) as error:
        start = b"".join(content[:60].removeprefix(b"\xef\xbb\xbf").split())[:24]
        if any(f'{{"format":"{name}","'.encode().startswith(start) for name in formats):
            raise ValueError(
                f"{source} is truncated or damaged ({error}). Use another copy, or fit again."
            ) from None
        record = None
    if not isinstance(record, dict) or record.get("format") not in list(formats):
        raise ValueError(f"{source} is not a saved mcde result. Give one that save wrote.")
    version, newest = record.get("version"), formats[record["format"]][0]
    if type(version) is not int or version < 1:
        raise ValueError(f"{source} is damaged: its version is {version!r}. Use another copy.")
    if version > newest:
        raise ValueError(
            f"{source} has format version {version}, from a newer mcde ({record.get('mcde')}); "
            f"this one reads up to version {newest}. Upgrade mcde."
        )
    return record


def _fit(record: dict[str, Any]) -> Fit:
    sample, options = read_sample(record["data"]), record["options"]
    if None in options.values():  # a model would take that for its default
        raise ValueError("one of its options is null.")
    problem = restore_problem(record["estimator"], options, sample)
    return read_fit(record, problem, Fit, isinstance(problem.estimator, Reweighted))


def read_fit(record: dict[str, Any], problem: Problem, kind: type[Fit], has_verdicts: bool) -> Fit:
    solution, covariance = _solution(record, problem), None
    if record["covariance_root"] is not None or isinstance(problem.sample, RemovedSample):
        shape = solution.params.size, None
        root = np.empty((0, 0))  # JSON cannot give the shape of an empty matrix
        if solution.params.size:
            root = numbers(record, "covariance_root", shape, _HAS_A_SQUARE, null=np.nan)
        covariance = Covariance(field(record, "cov_type", str), root, read_dependence(record))
    warnings = list_of(record, "warnings", list)
    findings = tuple(Finding(str(text), WARNINGS[kind]) for kind, text in warnings)
    account = read_account(record["account"]) if "account" in record else None
    fit = kind(problem, solution, findings, covariance, account=account)
    return _with_verdicts(fit, record["reweighting"]) if has_verdicts else fit


def _with_verdicts(fit: Fit, found: dict[str, Any]) -> Fit:
    size, contamination = fit.problem.nobs, float(numbers(found, "contamination", (), _SHARE))
    totals, rows = RowTotals(count(found, "outliers", 0, size), contamination), None
    if isinstance(fit.problem.sample, Sample):
        rows = Rows(
            flags(found, "kept", size),
            numbers(found, "weights", (size,), _SHARE),
            numbers(found, "scores", (size,), (-1e-9, np.inf), null=np.inf),
            flags(found, "clustered", size) if "clustered" in found else None,
        )
        of_rows = RowTotals.of(rows, fit.problem.sample.ranks.weights)
        if not rows.kept.any() or not np.allclose(of_rows, totals, rtol=0, atol=1e-9):
            raise ValueError("its totals of outliers are not those of its rows.")
    return replace(fit, totals=totals, rows=rows)


def _solution(record: dict[str, Any], problem: Problem) -> Solution:
    template, found = problem.family, record["solution"]
    by_name = read_params(template, record["params"], "params")
    params = np.array([by_name[name] for name in problem.space.names])
    if not template.with_params(params).is_proper():
        raise ValueError("its correlations do not make a positive definite matrix.")
    for name, value in problem.space.fixed.items():
        if not math.isclose(by_name[name], value, rel_tol=1e-6, abs_tol=1e-9):
            raise ValueError(f"{name} is fixed at {value}, but is given as {by_name[name]}.")
    return Solution(
        params,
        float(numbers(found, "loss", (), _FINITE, null=np.inf)),
        count(found, "iterations", 0, 10**9),
        flags(found, "at_bound", params.size),
        field(found, "trouble", str),
        field(found, "singular", bool),
        numbers(record, "unadjusted", params.shape, _FINITE) if "unadjusted" in record else None,
    )
