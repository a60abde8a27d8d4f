"""Margins, from the names that R's users give them."""

from typing import Any

from mcde.margins._parametric import is_family, parameter_names, shape_names

_FROM_DATA = "empirical", "pareto-tails"
_SCIPY_NAMES = {
    "gev": "genextreme",
    "gpd": "genpareto",
    "gumbel": "gumbel_r",
    "normal": "norm",
    "lognormal": "lognorm",
    "lnorm": "lognorm",
    "weibull": "weibull_min",
    "exponential": "expon",
    "exp": "expon",
    "chisq": "chi2",
    "logis": "logistic",
    "unif": "uniform",
    "pois": "poisson",
}


def read_margin(
    column: str, name: str, held: dict[str, Any] | None, *, can_estimate: bool = True
) -> Any:
    """``held`` has the fixed parameters, and None for one that is set free."""
    try:
        return _margin(name.lower(), held or {}, can_estimate)
    except ValueError as error:
        raise ValueError(f"Column {column!r}: {error}") from None


def _margin(name: str, held: dict[str, Any], can_estimate: bool) -> Any:
    from scipy import stats

    if name in _FROM_DATA:
        if not can_estimate:
            raise ValueError(f"The margin {name!r} needs data. Use joint(fit, data) for it.")
        if held:
            raise ValueError(f"The margin {name!r} takes no parameters. See tail_share in ?joint.")
        return name
    family = vars(stats).get(_SCIPY_NAMES.get(name, name))
    if not is_family(family):
        raise ValueError(
            f"There is no margin {name!r}. Use 'empirical', 'pareto-tails', 'gev', 'lognormal', "
            "'t' or another name from ?joint."
        )
    names = parameter_names(family)
    if unknown := [each for each in held if each not in names]:
        raise ValueError(
            f"{name} has no parameter {unknown[0]!r}. It has SciPy's: {', '.join(names)}. See "
            "?joint for how they relate to R's."
        )
    needed = names if can_estimate else [*shape_names(family), *held]
    free = [each for each in needed if held.get(each) is None]
    if free and not can_estimate:
        raise ValueError(
            f"A fixed copula takes fixed margins, and {name} lacks {free[0]}. Give it, as in "
            f'list("{name}", {free[0]} = ...), or estimate it with joint(fit, data).'
        )
    return (family, held) if free else family(**held)
