"""The choice of a family and its rotation by k-fold cross-validation."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mcde._arguments import choice, whole_number
from mcde._progress import watched
from mcde._repetitions import each
from mcde._types import Floats, Integers, Seed, TableLike
from mcde._warnings import ContaminationWarning, ConvergenceWarning, Finding, announce, warn
from mcde.api._public import results_of
from mcde.api._results import CopulaResults
from mcde.data._table import read_table
from mcde.empirical._ranks import Ranks, times
from mcde.estimation._dependent_fit import allowing_for
from mcde.estimation._divergence_fit import fit_divergence
from mcde.estimation._fit import Fit
from mcde.estimation._likelihood import Likelihood, fit_likelihood
from mcde.estimation._sample import MIN_ROWS, Sample, check_shape
from mcde.estimation._solver import DEFAULT_MAXITER
from mcde.reweighting._estimator import fit_reweighted, reweighted
from mcde.selection._candidates import Candidate, check_work, list_candidates
from mcde.selection._folds import assign_folds, split
from mcde.selection._log_score import gross_outliers, held_out_scores, scored_problem

_ESTIMATORS = "mcde", "likelihood", "reweighted"

# Clean data lose fewer rows than both of these.
_NOTABLE_ROWS, _NOTABLE_SHARE = 5, 0.005


class FamilySelection:
    """The outcome of `select_family`.

    Attributes
    ----------
    table : DataFrame
        One row a candidate, best first. ``score`` is on the scale of AIC: lower is better, and
        independence scores 0. ``excess`` is the score less the best, and ``excess_std_err`` the
        standard error of that paired difference, which is the one to compare candidates by.
        ``aic`` is that of the pseudo-likelihood of all rows. ``failure`` is empty, or says why the
        candidate has no score.
    best : CopulaResults
        The fit of the first candidate. Its standard errors take the family as given.
    set_aside : Series
        Whether each row was left out of the scores as a gross outlier.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> chosen = mcde.select_family(data, ["frank", "gumbel"], rotations=[0], rng=0)
    >>> chosen.table["family"].tolist()
    ['gumbel', 'frank']
    """

    def __init__(self, table: pd.DataFrame, best: CopulaResults, set_aside: pd.Series) -> None:
        self.table, self.best, self.set_aside = table, best, set_aside

    def __repr__(self) -> str:
        numbers = self.table.drop(columns=["family", "rotation", "failure"])
        lines = [
            f"{self.best.model.endog_names}, chosen by cross-validation, with "
            f"{self.set_aside.sum()} of {self.set_aside.size} rows set aside",
            numbers.to_string(float_format="{:.1f}".format, index_names=False),
        ]
        lines += [f"{name} failed: {why}" for name, why in self.table["failure"].items() if why]
        return "\n".join(lines)


@watched("families")
def select_family(
    data: TableLike,
    families: Sequence[str] | str | None = None,
    *,
    rotations: Sequence[int] | None = None,
    folds: int = 5,
    estimator: str = "mcde",
    missing: str = "raise",
    weights: ArrayLike | None = None,
    margins: str = "ranks",
    rng: Seed = None,
    n_jobs: int | None = None,
    progress: bool = True,
    **options: Any,
) -> FamilySelection:
    """Rank families and their rotations by how well they predict held-out rows.

    A row scores -2 log((1 - a) c + a), where the density c and the share a of independent rows are
    fitted to the other folds, so that no row can decide the ranking alone. Gross outliers and
    gross errors in the values are first set aside, the same for every candidate.

    Parameters
    ----------
    data, missing, weights, margins
        As for `MCDE`.
    families : sequence of str or "all", optional
        By default Clayton, Gumbel, Frank, Joe, Gaussian and t. "all" takes every built-in family
        that has this many columns, independence included.
    rotations : sequence of {0, 90, 180, 270}, optional
        By default all four for two columns, and 0 and 180 for more. Independence, the Gaussian,
        the t, Plackett's and the bivariate Frank family are symmetric, and are not rotated.
    folds : int
    estimator : {"mcde", "likelihood", "reweighted"}
        How ``best`` is fitted: by `MCDE`, by `PseudoMLE` with ``ties="interval"``, or by
        ``reweight(screen=True)``. The ranking is the same for all three.
    rng : None, int or numpy.random.Generator
        The source of the random split.
    n_jobs : int, optional
        The number of joblib workers that share the candidates; -1 for every core.
    progress : bool
        Show a progress bar if the work takes more than two seconds.
    **options
        The other options of `MCDE`. Each name in ``fixed`` applies to the families that have it.
        Those of the loss apply to ``best`` alone. With more than two columns, the MCDE of the
        Gaussian and the t is ``pairwise`` by default.

    Returns
    -------
    FamilySelection

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Frank(6.0).rvs(500, rng=0)
    >>> mcde.select_family(data, ["clayton", "frank"], rng=0).best.model.family
    'frank'
    """
    estimator = choice("estimator", estimator, _ESTIMATORS)
    _check_options(estimator, options)
    sample = Sample.of(check_shape(read_table(data, missing, weights)), margins)
    candidates = list_candidates(families, rotations, len(sample.names), options)
    check_work(candidates, sample)
    set_aside = gross_outliers(sample, options.get("structure", "unstructured"))
    if np.sum(~set_aside) < whole_number("folds", folds, least=2) * MIN_ROWS:
        set_aside[:] = False  # the score's own bound on each row has to do
    kept = sample.take(~set_aside)
    labels = assign_folds(kept, folds, rng)
    training = [split(kept, labels == fold).training for fold in range(labels.max() + 1)]
    task = partial(_judge, sample, kept, training, labels)
    verdicts = each(task, candidates, n_jobs=n_jobs, progress=progress, label="families")
    table, winner = _ranked(candidates, verdicts, kept.ranks)
    best = _fitted(winner, sample, estimator, options.get("pairwise", False))
    if best.totals is None and set_aside.sum() >= max(_NOTABLE_ROWS, _NOTABLE_SHARE * sample.size):
        message = (
            f"The choice of the family set aside {set_aside.sum()} of {sample.size} rows as gross "
            "outliers. This fit is to all rows, so they bias it. Call reweight(screen=True) on it, "
            "or pass estimator='reweighted'."
        )
        best = best.noting([Finding(message, ContaminationWarning)])
    announce(best.findings)
    return FamilySelection(table, results_of(best), pd.Series(set_aside, sample.index))


def _check_options(estimator: str, options: dict[str, Any]) -> None:
    allowed = {"structure", "fixed", "family", "rotation"}  # the last two have their own message
    allowed |= {"pairwise"} if estimator == "likelihood" else set()
    if estimator != "mcde" and (others := set(options) - allowed):
        raise TypeError(
            f"estimator={estimator!r} has no option {min(others)!r}. Leave one of the two out."
        )


def _fitted(candidate: Candidate, sample: Sample, estimator: str, pairwise: Any) -> Fit:
    if estimator == "mcde":
        return fit_divergence(candidate.problem(sample), DEFAULT_MAXITER)
    problem = candidate.problem_under(sample, Likelihood.of(pairwise, _ties_of(sample)))
    if estimator == "reweighted":
        return allowing_for(fit_reweighted(reweighted(problem, True), DEFAULT_MAXITER), None)
    problem = problem.under(problem.estimator.suited_to(sample, problem.space))
    return allowing_for(fit_likelihood(problem, DEFAULT_MAXITER), None)


def _ties_of(sample: Sample) -> str:
    return "interval" if sample.margins == "ranks" and sample.tied_share.any() else "average"


class _Verdict(NamedTuple):
    scores: Floats
    aic: float
    failure: str = ""


def _judge(
    sample: Sample, kept: Sample, training: list[Sample], labels: Integers, candidate: Candidate
) -> _Verdict:
    aic = _aic(candidate, sample)
    try:
        return _Verdict(held_out_scores(scored_problem(candidate, kept), training, labels), aic)
    except ValueError as error:
        return _Verdict(np.full(kept.size, np.nan), aic, str(error))


def _aic(candidate: Candidate, sample: Sample) -> float:
    try:
        fit = Fit.of(candidate.problem_under(sample, Likelihood()))
    except ValueError:
        return np.nan
    return fit.aic if fit.solution.converged else np.nan


def _ranked(
    candidates: list[Candidate], verdicts: list[_Verdict], ranks: Ranks
) -> tuple[pd.DataFrame, Candidate]:
    _report_failures(candidates, verdicts)
    scores = np.array([verdict.scores for verdict in verdicts])
    # Rounding errors must not order the candidates that all end at independence.
    totals = times(scores, ranks.weights).sum(axis=1).round(8) + 0.0
    order = np.argsort(totals, kind="stable")
    spread = ranks.weighed(scores - scores[order[0]]).std(axis=1, ddof=1) / ranks.size**0.5
    columns: dict[str, Any] = {
        "family": [candidate.name for candidate in candidates],
        "rotation": [candidate.rotation for candidate in candidates],
        "score": totals,
        "excess": totals - totals[order[0]],
        "excess_std_err": spread * ranks.total,
        "aic": [verdict.aic for verdict in verdicts],
        "failure": [verdict.failure for verdict in verdicts],
    }
    index = pd.Index([candidate.label for candidate in candidates], name="candidate")
    return pd.DataFrame(columns, index).iloc[order], candidates[order[0]]


def _report_failures(candidates: list[Candidate], verdicts: list[_Verdict]) -> None:
    failed = [(c.label, v.failure) for c, v in zip(candidates, verdicts, strict=True) if v.failure]
    if len(failed) == len(candidates):
        raise ValueError("No candidate could be fitted. For {}: {}".format(*failed[0]))
    if failed:
        names = ", ".join(label for label, _ in failed)
        message = f"The choice leaves out what could not be fitted: {names}. {failed[0][1]}"
        warn(message, ConvergenceWarning)
