"""Saving a joint, and drawing one."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

import mcde
from mcde.api._estimates import fit_of
from mcde.plots._tails import tail_margins, tail_table

U = mcde.Gumbel(2.0, 3).rvs(200, rng=0)
DATA = pd.DataFrame({"a $": stats.gumbel_r.ppf(U[:, 0]), "b": stats.lognorm.ppf(U[:, 1], 0.5)})
FIT = mcde.PseudoMLE(DATA, "gumbel").fit()
JOINT = FIT.joint(DATA, {"a $": stats.genextreme, "b": "pareto-tails"}, tail_share=0.25)


def axes():
    return Figure().subplots()


def test_a_file_and_a_pickle_give_the_same_answers(tmp_path):
    JOINT.save(tmp_path / "joint.json")
    expected = JOINT.quantile("b", 0.999, {"a $": 3.0})
    for other in mcde.load(tmp_path / "joint.json"), pickle.loads(pickle.dumps(JOINT)):
        found = other.quantile("b", 0.999, {"a $": 3.0})
        assert (found.value, found.conf_int()) == (expected.value, expected.conf_int())
        assert other.rvs(5, 0).equals(JOINT.rvs(5, 0)) and other.to_json() == JOINT.to_json()


def test_only_empirical_margins_hold_the_data():
    text = JOINT.to_json()
    assert all(repr(x) in text for x in DATA["b"].tolist())
    assert not any(repr(x) in text for x in DATA["a $"].tolist())


@pytest.mark.parametrize(
    "copula",
    [
        mcde.StudentT([0.5, 0.3, 0.2], 4),
        mcde.Gaussian(0.5, 3, structure="ar1"),
        mcde.Mixture([mcde.BB1(1, 2), mcde.Rotated(mcde.Joe(2), [True, False])], [0.3, 0.7]),
    ],
)
def test_fixed_models_are_saved(copula):
    joint = mcde.Joint(copula, [stats.poisson(3), stats.t(4, scale=2), stats.norm()][: copula.dim])
    other = mcde.from_json(joint.to_json())
    assert other.copula == copula and other.rvs(5, 0).equals(joint.rvs(5, 0))


def test_levels_are_saved_and_code_is_not():
    data = DATA.assign(b=pd.cut(U[:, 1], 3, labels=["x", "y", "z"]))
    joint = mcde.MCDE(data, "gumbel", quadrants="all").fit().joint(data)
    assert mcde.from_json(joint.to_json()).rvs(9, 0).equals(joint.rvs(9, 0))
    own = stats.rv_histogram(np.histogram(U[:, 0]))()
    with pytest.raises(TypeError, match="Use pickle"):
        mcde.Joint(mcde.Gumbel(2), [own, own]).to_json()


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: record.update(replicates=None),
        lambda record: record.update(replicates=record["replicates"][:400]),
        lambda record: record.update(columns=["a", "a"]),
        lambda record: record["copula"].update(params=[0.5]),
        lambda record: record["margins"][0].update(family="describe"),
        lambda record: record["margins"][0]["params"].update(scale=-1),
        lambda record: record["margins"][1]["values"].reverse(),
        lambda record: record["margins"][1]["tails"][0].update(start=1e9),
    ],
)
def test_a_damaged_file_is_refused(damage):
    record = json.loads(JOINT.to_json())
    damage(record)
    with pytest.raises(ValueError, match="damaged"):
        mcde.from_json(json.dumps(record))
    with pytest.raises(ValueError, match="truncated"):
        mcde.from_json(JOINT.to_json()[:100])


def test_curves_have_their_return_period_and_bands_their_intervals():
    ax = JOINT.plot_return_periods(axes(), periods=[20], kind="or")
    ax.figure.draw_without_rendering()
    for point in ax.lines[0].get_xydata()[[70, 100, 130]]:
        event = dict(zip(DATA, point, strict=True))
        assert JOINT.return_period(event, "or").value == pytest.approx(20, rel=1e-6)
    assert_allclose(ax.collections[0].get_offsets(), DATA)
    (band,) = ax.collections[1].get_paths()
    edge = band.vertices[np.linalg.norm(band.vertices - point * 0.8, axis=1).argmin()]
    ends = JOINT.return_period(dict(zip(DATA, edge, strict=True)), "or").conf_int()
    assert np.abs(np.log(np.array(ends) / 20)).min() < 0.1


def test_margins_and_draws_are_plotted_over_the_rows():
    ax = mcde.from_json(JOINT.to_json()).plot_margins(axes(), columns="a $", data=DATA)
    expected, seen = ax.lines[1].get_xydata().T
    assert_allclose(seen, np.sort(DATA["a $"]))
    assert_allclose(expected[0], JOINT.quantile("a $", 0.5 / 200).value)
    simulated, observed = JOINT.plot_simulated(axes()).collections
    assert_allclose(simulated.get_offsets(), JOINT.rvs(500, 0))
    assert_allclose(observed.get_offsets(), DATA)


def test_the_band_of_the_tails_is_the_spread_of_samples_from_the_fit():
    copula, rng = mcde.Rotated(mcde.Clayton(2.0, 3), [False] * 3), np.random.default_rng(0)
    ranks = stats.rankdata(copula.rvs(500 * 400, rng).reshape(400, 500, 3), axis=1)
    counts = [(ranks <= 50).sum(axis=2), (ranks > 400).sum(axis=2)]
    curves = [(k * (k - 1) / 6).mean(axis=1) / q for k, q in zip(counts, (0.1, 0.2), strict=True)]
    fit = mcde.PseudoMLE(ranks[0], "clayton", fixed={"theta": 2}).fit()
    margins = tail_margins(fit_of(fit))
    assert margins.index.equals(tail_table(fit_of(fit)).index)
    found = margins.iloc[margins.index.get_indexer([0.1, 0.8], "nearest")]
    assert_allclose(found, 1.96 * np.std(curves, axis=1), rtol=0.15)


def test_a_stored_file_still_gives_its_answers():
    """The file is never rewritten."""
    stored = mcde.load(Path(__file__).with_name("formats") / "first.json")
    answer = stored.probability(above={"a $": 3.0, "b": 2.0})
    assert_allclose(
        [answer.value, *answer.conf_int()], [0.0309839071, 0.0193287618, 0.04612928], rtol=1e-6
    )
