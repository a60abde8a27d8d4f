"""The inputs of the recorded cases. The records depend on them, so they never change.

The data come from RandomState, whose stream NumPy has frozen, and not from the code under test.
"""

import numpy as np
import pandas as pd

import mcde
from tests.release import own


def heavy(dim=2, size=120, rho=0.55):
    """Rows of an exchangeable t distribution with 4 degrees of freedom."""
    state = np.random.RandomState(dim)
    shared, apart = state.standard_normal((size, 1)), state.standard_normal((size, dim))
    normal = np.sqrt(rho) * shared + np.sqrt(1 - rho) * apart
    return normal / np.sqrt(state.chisquare(4, (size, 1)))


def clayton(dim=2, size=120, theta=2.0):
    state = np.random.RandomState(10 + dim)
    frailty = state.gamma(1 / theta, size=(size, 1))
    return (1 + state.standard_exponential((size, dim)) / frailty) ** (-1 / theta)


def opposed():
    return heavy() * [-1, 1]


def tied(dim=2):
    return np.ceil(8 * clayton(dim))


def contaminated(dim=2, size=120):
    x = clayton(dim, size, theta=4.0)
    x[:6, 0], x[:6, 1] = 2 + np.arange(6), -1 - np.arange(6)
    return x


def labelled(index=None):
    """A contaminated frame of 80 rows, two of them incomplete."""
    index = pd.Index([f"day {i}" for i in range(80)], name="when") if index is None else index
    frame = pd.DataFrame(contaminated(size=80), index, ["flöde", "depth"])
    frame.iloc[10, 0] = frame.iloc[20, 1] = np.nan
    return frame


def points(dim):
    inside = np.random.RandomState(0).uniform(0.02, 0.98, (3, dim))
    return np.vstack([inside, np.full(dim, 0.001), np.full(dim, 0.999)])


def amh():
    return mcde.ArchimedeanFamily(own.ali_mikhail_haq, (-1, 1), name="AMH")


def log_gumbel():
    return mcde.ArchimedeanFamily(own.log_gumbel, (1, np.inf), name="log Gumbel", log=True)


def psi():
    return mcde.PsiDivergence(own.triangular)


def u():
    return mcde.UDivergence(own.logistic)
