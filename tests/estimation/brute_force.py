"""The estimators as the method defines them, with n-by-n comparisons and public CDFs only."""

import warnings
from contextlib import contextmanager
from itertools import combinations

import numpy as np

import mcde
from mcde.families._copula import copula_of, law_of
from mcde.families._registry import STANDARD, find_family

# The other pair families share all but their formulas with BB1. test_pair_families.py fits them.
TYPICAL = (*STANDARD, *map(find_family, ["amh", "bb1"]))
NAMES = [family.name for family in TYPICAL]


def names_by_dimension(*dims):
    return [(each.name, dim) for each in TYPICAL for dim in dims if dim <= each.most_columns]


def with_tau(family, tau, dim=2):
    """A family that cannot reach ``tau`` goes most of its way there."""
    if family == "t":
        return mcde.StudentT.from_tau(tau, 4.0, dim=dim)
    kind = find_family(family)
    reached = tau if tau in kind.taus else 0.6 * np.clip(tau, kind.taus.low, kind.taus.high)
    return copula_of(kind.template(dim, "exchangeable").with_tau(reached))


def with_params(family, params, dim, structure="unstructured"):
    return copula_of(find_family(family).member(params, dim, structure))


@contextmanager
def ignoring(*categories):
    with warnings.catch_warnings():
        for category in categories:
            warnings.simplefilter("ignore", category)
        yield


def divergence_loss(model, empirical, weights, divergence, p):
    def mean(terms):
        return weights @ terms / weights.sum()

    if divergence == "alpha" and p == 1:
        return mean(model * np.log(model / empirical) - model)
    if divergence != "gamma" and p == 0:
        return mean(model - empirical * np.log(model))
    if divergence == "alpha":
        return mean(p * model - model**p * empirical ** (1 - p)) / (p * (1 - p))
    if divergence == "beta" and p == -1:
        return mean(np.log(model) + empirical / model)
    if divergence == "beta":
        return mean(model ** (p + 1) / (p + 1) - empirical * model**p / p)
    if p == 0:
        return -mean(empirical * np.log(model / mean(model)))
    if p == -1:
        return mean(empirical / model) * np.exp(mean(np.log(model)))
    return -mean(empirical * model**p) / (p * mean(model ** (p + 1)) ** (p / (p + 1)))


class Loss:
    """``extra`` is a weight added to each row, in its own term and in every rank and count."""

    def __init__(
        self,
        data,
        family,
        divergence=None,
        power=0.1,
        *,
        structure="unstructured",
        pairwise=False,
        leave_one_out=False,
    ):
        data = np.asarray(data)
        self.size, self.dim = data.shape
        self.below = data.T[:, None, :] <= data.T[:, :, None]  # [column, i, k]: k is below i
        self.family, self.structure, self.method = family, structure, (divergence, power)
        self.pairwise, self.leave_one_out = pairwise, leave_one_out

    def __call__(self, params, extra=None):
        extra = np.zeros(self.size) if extra is None else extra
        copula = with_params(self.family, np.asarray(params), self.dim, self.structure)
        if not self.pairwise:
            return self.of(copula, self.below, extra)
        return sum(
            self.of(margin(copula, *pair), self.below[list(pair)], extra)
            for pair in combinations(range(self.dim), 2)
        )

    def of(self, copula, below, extra):
        n, weights = self.size, 1 + extra
        if self.method[0] is None:
            share = (below + 1.0 - below.transpose(0, 2, 1)) / 2  # a tie counts half
            u = (share.sum(axis=2) + 0.5) / (n + 1) + share @ extra / n
            return -weights @ copula.logpdf(u.T) / n
        own, top = (1, n - 1) if self.leave_one_out else (0, n + 1)
        rows = (below.sum(axis=2) > own).all(axis=0)
        u = (below.sum(axis=2) - own) / top + below @ extra / n
        joint = below.all(axis=0)
        empirical = (joint.sum(axis=1) - own) / top + joint @ extra / n
        model = copula.cdf(np.minimum(u.T[rows], 1))
        return divergence_loss(model, empirical[rows], weights[rows], *self.method)

    def covariance(self, params, free):
        """The infinitesimal jackknife: how the minimum moves with the weight of each row."""
        steps = (np.eye(params.size) * 1e-3 * np.maximum(np.abs(params), 0.1))[free]

        def gradient(at, extra=None):
            return np.array([(self(at + h, extra) - self(at - h, extra)) / h.sum() for h in steps])

        hessian = [(gradient(params + h) - gradient(params - h)) / (2 * h.sum()) for h in steps]
        nudges = 1e-3 * (np.eye(self.size) - 1 / self.size)
        effects = [(gradient(params, each) - gradient(params, -each)) / 2e-3 for each in nudges]
        moves = np.linalg.solve(hessian, np.transpose(effects))
        return moves @ moves.T


def margin(copula, first, second):
    if isinstance(copula, mcde.StudentT):
        return mcde.StudentT(copula.corr[first, second], copula.df)
    if isinstance(copula, mcde.Gaussian):
        return mcde.Gaussian(copula.corr[first, second])
    return with_params(law_of(copula).name, copula.params, 2)


def model_of(data, family, divergence=None, power=0.1, **options):
    if divergence is None:
        return mcde.PseudoMLE(data, family, **options)
    return mcde.MCDE(data, family, divergence, power, **options)
