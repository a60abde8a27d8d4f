"""Samples with known bad rows, which come first."""

import numpy as np

import mcde


def spoiled(copula, kind, rows=600, bad=30, seed=0):
    rng = np.random.default_rng(seed)
    data = copula.rvs(rows, rng)
    noise = rng.random((bad, copula.dim))
    if kind != "independent":
        width = {"corner": 0.001, "wide corner": 0.2}[kind]
        noise = np.abs((np.arange(copula.dim) > 0) - width * noise)
    data[:bad] = noise
    return data


def reweighted(data, family, **options):
    return mcde.PseudoMLE(data, family, **options).fit().reweight()
