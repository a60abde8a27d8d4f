"""What R has of a family: a class of ``copula``, or failing that a code of ``VineCopula``."""

from mcde.families._family import Family
from mcde.families._parameters import Interval


def is_elliptical(family: Family | type[Family]) -> bool:
    """Whether it has a correlation matrix, so that R gets its CDF from ``mvtnorm``."""
    return family.has_structures


def has_df(family: Family | type[Family]) -> bool:
    """Whether its last parameter is a df, which R's CDF needs whole."""
    return is_elliptical(family) and family.template(2).parameters()[-1].is_shape


def needs_vinecopula(family: Family | type[Family]) -> bool:
    return family.r_class is None and family.vinecopula_code is not None


def has_conditionals(family: Family | type[Family]) -> bool:
    """``cCopula`` takes only the Archimedean and elliptical classes, which have any dimension."""
    return needs_vinecopula(family) or family.most_columns > 2


def has_kendall_function(member: Family) -> bool:
    """Whether R's ``pK`` takes it: an Archimedean copula of ``copula``, with a frailty."""
    is_archimedean = member.most_columns > 2 and not is_elliptical(member)
    return bool(member.r_class) and is_archimedean and member.kendall_tau() > 0


def most_columns(family: Family | type[Family]) -> int:
    """0 where R lacks the family."""
    if family.r_class is None:
        return 2 * needs_vinecopula(family)
    return min(family.most_columns, family.r_most_columns)


def caps(family: Family) -> tuple[Interval, ...]:
    """The range that R allows each parameter, where it is narrower than the family's."""
    return family.vinecopula_limits if needs_vinecopula(family) else ()


def obstacle_in_r(member: Family) -> str:
    """Why R has no such copula; empty if it has."""
    most = most_columns(member)
    if not most:
        return f"R has no {member.label} copula"
    if member.dim > most:
        return f"R's {member.label} copula has at most {most} columns, not {member.dim}"
    for name, value, allowed in zip(member.param_names, member.params, caps(member), strict=False):
        if value not in allowed:
            return f"VineCopula's {member.label} copula needs {name} {allowed}, not {value:g}"
    if needs_vinecopula(member):
        try:
            member.vinecopula_form()
        except ValueError as error:
            return str(error).rstrip(".")
    return ""
