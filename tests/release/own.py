"""A user's functions. The pickles refer to them by module and name, so neither may change."""

import numpy as np


def ali_mikhail_haq(u, theta):
    return np.log((1 - theta * (1 - u)) / u)


def log_gumbel(u, theta):
    return theta * np.log(-np.log(u))


def triangular(t):
    return (t - 1) ** 2 / (t + 1)


def logistic(x):
    return np.logaddexp(0, x)
