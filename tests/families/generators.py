"""Generators as a user would copy them from a book."""

from functools import cache

import numpy as np

from mcde import ArchimedeanFamily


def clayton(u, theta):
    return (u**-theta - 1) / theta


def gumbel(u, theta):
    return (-np.log(u)) ** theta


def frank(u, theta):
    return -np.log(np.expm1(-theta * u) / np.expm1(-theta))


def amh(u, theta):
    return np.log((1 - theta * (1 - u)) / u)


_FROM_ONE = (1, np.inf)
_FAMILIES = {
    "clayton": (clayton, (-1, np.inf)),
    "gumbel": (gumbel, _FROM_ONE),
    "log gumbel": (lambda u, theta: theta * np.log(-np.log(u)), _FROM_ONE),
    "frank": (frank, (-np.inf, np.inf)),
    "joe": (lambda u, theta: -np.log1p(-((1 - u) ** theta)), _FROM_ONE),
    "cancelling joe": (lambda u, theta: -np.log(1 - (1 - u) ** theta), _FROM_ONE),
    "amh": (amh, (-1, 1)),
    "two tails": (lambda u, theta: (1 / u - 1) ** theta, _FROM_ONE),
    "singular": (lambda u, theta: (1 - u) ** theta, _FROM_ONE),
}


@cache
def own(name):
    return ArchimedeanFamily(*_FAMILIES[name], name=name, log=name.startswith("log"))
