"""A problem from what files and pickles keep of it: an estimator's name, options and a sample."""

from collections.abc import Callable
from typing import Any

from mcde.estimation._likelihood import Likelihood
from mcde.estimation._minimum_divergence import MinimumDivergence
from mcde.estimation._problem import Estimator, Problem
from mcde.estimation._sample import RemovedSample, Sample
from mcde.families._copula import law_of
from mcde.reweighting._estimator import Reweighted
from mcde.reweighting._screened import Screened

_ESTIMATORS: dict[str, Callable[..., Estimator]] = {
    MinimumDivergence.name: MinimumDivergence.of,
    Likelihood.name: Likelihood.of,
    Reweighted.name: Reweighted.restored,
    Screened.name: Screened.restored,
}


def restore_problem(
    estimator: str, options: dict[str, Any], sample: Sample | RemovedSample
) -> Problem:
    own = dict(options)
    shared = {name: own.pop(name) for name in ("family", "rotation", "structure", "fixed")}
    return Problem.pose(sample, _ESTIMATORS[estimator](**own), **shared)


def pickled_problem(problem: Problem) -> dict[str, Any]:
    """Arguments and plain data, which outlast any change to the internals."""
    return {"_options": problem.options, "_sample": problem.sample}


def unpickled_problem(estimator: str, state: dict[str, Any]) -> Problem:
    options = state["_options"] if "_options" in state else _options_of_release_0_1_1(state)
    return restore_problem(estimator, options, state["_sample"])


def _options_of_release_0_1_1(state: dict[str, Any]) -> dict[str, Any]:
    options = {name: state[f"_{name}"] for name in ("rotation", "structure", "fixed", "pairwise")}
    options["family"] = law_of(state["_space"].template).argument
    if "_divergence" in state:
        options["divergence"], options["power"] = state["_divergence"].arguments
        options["leave_one_out"] = state["_leave_one_out"]
    return options
