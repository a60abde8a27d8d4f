"""`mcde.fit`: its arguments, checked and turned into an analysis."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mcde._arguments import flag, whole_number
from mcde._progress import watched
from mcde._types import NamedValues, Seed, TableLike
from mcde._warnings import SmallSampleWarning, announce
from mcde.api._cov_options import COV_TYPES, read_cov_type, read_dependence
from mcde.api._public import results_of
from mcde.api._results import ReweightedResults
from mcde.data._table import read_table
from mcde.estimation._limits import MOST_JOINT_COLUMNS
from mcde.estimation._sample import Sample, check_shape
from mcde.families._family import Family
from mcde.families._registry import STANDARD
from mcde.selection.automatic._analysis import Analysis
from mcde.selection.automatic._rows import with_contradictions
from mcde.vines._estimators import VineFit
from mcde.vines._growth import Plan
from mcde.vines._limits import check_size, most_trees
from mcde.vines._results import vine_results
from mcde.vines._select import read_field, tied_under, with_density

_CHOICES = "auto", "vine"
_RARE_FAMILY_COST = 1.0  # so that a near twin, as Galambos of Gumbel, does not win by chance
_COV_TYPES = "auto", *COV_TYPES


@watched("fitting")
def fit(
    data: TableLike,
    family: str | Sequence[str] = "auto",
    *,
    rotation: int = 0,
    structure: str = "unstructured",
    fixed: NamedValues | None = None,
    pairwise: bool = False,
    truncation: int | None = None,
    screen: bool = True,
    ties: str = "auto",
    missing: str = "raise",
    weights: Any = None,
    margins: str = "ranks",
    cov_type: str = "auto",
    cov_kwds: Mapping[str, Any] | None = None,
    rng: Seed = None,
    n_jobs: int | None = None,
    progress: bool = True,
) -> ReweightedResults:
    """The recommended analysis of a table, in one call.

    It checks the table, sets gross errors aside, chooses the model, takes ties as intervals where
    that matters, and allows for serial dependence where it finds it. The summary says what it did,
    whether the model fits, and whether the MCDE agrees with the likelihood.

    Parameters
    ----------
    data, missing, weights, margins
        As for `MCDE`.
    family : str or sequence of str
        "auto" chooses among all families, and above two columns a vine too. "vine" takes a vine, a
        family's name takes that family, and a list chooses among those.
    rotation, structure, fixed, pairwise
        As for `PseudoMLE`, with one named family.
    truncation : int, optional
        The most trees of a vine.
    screen : bool
        Whether to set gross errors aside.
    ties : {"auto", "interval", "average"}
        As for `select_vine`.
    cov_type : {"auto", "rank", "HAC", "cluster"}
        "auto" takes "HAC" where neighbouring rows are alike, and otherwise "rank".
    cov_kwds : dict, optional
        As for `MCDE.fit`.
    rng : None, int or numpy.random.Generator
        The source of the replicates of the test of fit. The model and its estimates do not use it.
    n_jobs : int, optional
        The number of joblib workers that share the pairs of a vine.
    progress : bool
        Show a progress bar if the work takes more than two seconds.

    Returns
    -------
    ReweightedResults
        For a vine, `ReweightedVineResults`. A row has weight 1, or 0 if it was set aside.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Clayton(3.0).rvs(500, rng=0)
    >>> data[:10] = -999
    >>> res = mcde.fit(data, rng=0)
    >>> int(res.outliers.sum()), round(res.copula.kendall_tau(), 1)
    (10, 0.6)
    """
    generator, cov_type = np.random.default_rng(rng), read_cov_type(cov_type, _COV_TYPES)
    flag("progress", progress)
    table = check_shape(read_table(data, missing, weights))
    sample = Sample.of(table, margins)
    if flag("screen", screen):
        sample = with_contradictions(table, sample)
    dependence = read_dependence("rank" if cov_type == "auto" else cov_type, cov_kwds, sample)
    has_intervals = any(tied_under(ties, sample, np.zeros(sample.size, bool)))
    options = {"rotation": rotation, "structure": structure, "fixed": fixed}
    keyword = family.lower() if isinstance(family, str) else ""
    joint: tuple[Family, ...] = ()
    plan, given = Plan(), None
    if keyword in _CHOICES or isinstance(family, list | tuple | np.ndarray):
        _refuse_options_of_one_family(options | {"pairwise": pairwise})
        plan, joint = _candidates(keyword, family, sample, truncation, has_intervals, n_jobs)
    elif truncation is not None:
        raise TypeError(f"truncation applies to a vine, not to family={family!r}. Leave it out.")
    else:
        given = options | {"family": family}
        with_density(family).template(len(sample.names))
    analysis = Analysis(plan, joint, given, ties, screen, flag("pairwise", pairwise))
    found = analysis.run(sample, dependence, cov_type == "auto", generator)
    # More rows are seldom to be had, so that stands in the summary alone.
    announce(each for each in found.findings if each.category is not SmallSampleWarning)
    results = vine_results(found) if isinstance(found, VineFit) else results_of(found)
    assert isinstance(results, ReweightedResults)
    return results


def _refuse_options_of_one_family(options: dict[str, Any]) -> None:
    defaults = {"rotation": 0, "structure": "unstructured", "fixed": None, "pairwise": False}
    for name, value in options.items():
        if value is not None and not (np.isscalar(value) and value == defaults[name]):
            raise TypeError(
                f"{name} applies to one family. Name it with family=, or leave {name} out."
            )


def _candidates(
    keyword: str, families: Any, sample: Sample, truncation: Any, has_intervals: bool, n_jobs: Any
) -> tuple[Plan, tuple[Family, ...]]:
    dim, field = len(sample.names), read_field("all" if keyword else families)
    field = field._replace(handicap=_RARE_FAMILY_COST if keyword else 0.0)
    if dim > MOST_JOINT_COLUMNS and keyword != "vine":
        raise ValueError(
            f"mcde.fit chooses a model for up to {MOST_JOINT_COLUMNS} columns; got {dim}. Name "
            "one, as in family='gaussian', pairwise=True."
        )
    depth = dim - 1 if truncation is None else whole_number("truncation", truncation, least=1)
    if keyword == "vine":
        check_size(sample, min(depth, dim - 1), has_intervals)
        return Plan(field, min(depth, dim - 1), n_jobs=n_jobs), ()
    joint = [kind.template(dim) for kind in STANDARD] if keyword else []
    if keyword:
        joint += [kind.template(dim, "exchangeable") for kind in STANDARD if kind.has_structures]
        joint.append(field.templates[0].margin(list(range(dim))))
    else:
        joint, depth = [with_density(each).template(dim) for each in families], 0
    depth = min(depth, most_trees(dim, sample.size, has_intervals))
    return Plan(field, depth, n_jobs=n_jobs), tuple(joint)
