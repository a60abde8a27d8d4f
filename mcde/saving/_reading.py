"""Results from any version of the saved format."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from mcde import _warnings
from mcde._types import Floats
from mcde.empirical._ranks import Ranks
from mcde.estimation._covariance import Covariance
from mcde.estimation._diagnosis import Finding
from mcde.estimation._mcde import MCDE
from mcde.estimation._model import CopulaModel
from mcde.estimation._pseudo_mle import PseudoMLE
from mcde.estimation._sample import RemovedSample, Sample
from mcde.estimation._solver import Solution
from mcde.estimation._space import read_params
from mcde.results._results import CopulaResults
from mcde.reweighting._model import ReweightedModel
from mcde.reweighting._procedure import Rows
from mcde.reweighting._results import ReweightedResults, Tally
from mcde.saving._labels import read_index
from mcde.saving._writing import FORMAT, VERSION

_ESTIMATORS = {estimator._estimator: estimator for estimator in (MCDE, PseudoMLE)}
_WARNINGS = {kind.__name__: kind for kind in _warnings.MCDEWarning.__subclasses__()}


def load(path: str | os.PathLike[str]) -> CopulaResults:
    """Read a result that `CopulaResults.save` wrote, in this or any earlier release.

    Reading runs no code from the file. A truncated, foreign or newer file is a ValueError.
    """
    return _restore(Path(path).expanduser().read_bytes(), f"The file {os.fspath(path)!r}")


def from_json(text: str) -> CopulaResults:
    """Read a result from the text that `CopulaResults.to_json` gave, as `load` reads a file."""
    if not isinstance(text, str):
        raise TypeError(f"text must be a string; got {type(text).__name__}. Use load for a file.")
    return _restore(text.encode(errors="replace"), "The text")


def _restore(content: bytes, source: str) -> CopulaResults:
    record = _parse(content, source)
    try:
        return _results(record)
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


def _results(record: dict[str, Any]) -> CopulaResults:
    sample, options = _sample(record["data"]), record["options"]
    if None in options.values():  # a model would take that for its default
        raise ValueError("one of its options is null.")
    results: CopulaResults
    if record["estimator"] == ReweightedModel._estimator:
        model: CopulaModel = ReweightedModel(PseudoMLE(sample, **options))
        results = _reweighted(model, _solution(record, model), record["reweighting"])
    else:
        model = _ESTIMATORS[record["estimator"]](sample, **options)
        results = CopulaResults(model, _solution(record, model))
    if record["covariance_root"] is not None:
        root = _array(record, "covariance_root", len(model.exog_names), axes=2)
        results._covariance = Covariance(record["cov_type"], root)
    results._findings = [Finding(str(text), _WARNINGS[kind]) for kind, text in record["warnings"]]
    return results


def _reweighted(model: CopulaModel, solution: Solution, found: dict[str, Any]) -> ReweightedResults:
    tally, rows = Tally(int(found["outliers"]), float(found["contamination"])), None
    if isinstance(model._sample, Sample):
        kept, weights, scores = (_array(found, key, model.nobs) for key in Rows._fields)
        rows = Rows(kept.astype(bool), weights, np.where(np.isnan(scores), np.inf, scores))
    return ReweightedResults(model, solution, tally, rows)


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


def _solution(record: dict[str, Any], model: CopulaModel) -> Solution:
    template, found = model._space.template, record["solution"]
    by_name = read_params(template, record["params"], "params")
    params = np.array([by_name[name] for name in model.exog_names])
    if not template._with(params)._is_proper():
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
