from itertools import combinations

import joblib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.optimize import minimize_scalar

import mcde
from mcde import select_power
from mcde.api._model import problem_of
from mcde.empirical import _margins
from mcde.selection._folds import assign_folds

DATA = mcde.Clayton(2.0).rvs(203, rng=0)


def labels_of(data, folds, rng):
    return assign_folds(problem_of(mcde.MCDE(data, "clayton")).sample, folds, rng)


def ranked(x, leave_one_out=False):
    below = x[None, :, :] <= x[:, None, :]
    own, top = (1, len(x) - 1) if leave_one_out else (0, len(x) + 1)
    u, c = (below.sum(axis=1) - own) / top, (below.all(axis=2).sum(axis=1) - own) / top
    return u[u.min(axis=1) > 0], c[u.min(axis=1) > 0]


def clayton(u, theta):
    return ((u**-theta).sum(axis=1) - u.shape[1] + 1) ** (-1 / theta)


def anchor(x, theta, leave_one_out=False):
    u, c = ranked(x, leave_one_out)
    model = clayton(u, theta)
    return np.mean(c**1.1 / 0.11 + model**1.1 / 1.1 - c * model**0.1 / 0.1)


LOSSES = {
    "alpha": lambda m, c, p: np.sum(p * m - m**p * c ** (1 - p)) / (p * (1 - p)),
    "beta": lambda m, c, p: np.sum(m ** (p + 1) / (p + 1) - c * m**p / p),
    "gamma": lambda m, c, p: -np.sum(c * m**p) / (p * np.sum(m ** (p + 1)) ** (p / (p + 1))),
}


@pytest.mark.parametrize("leave_one_out", [False, True])
@pytest.mark.parametrize("divergence", LOSSES)
def test_scores_match_the_definition(divergence, leave_one_out):
    powers, labels = [0.1, 0.7], labels_of(DATA, 4, 3)
    expected = np.empty((2, 4))
    for i, fold in np.ndindex(2, 4):
        u, c = ranked(DATA[labels != fold], leave_one_out)
        fit = minimize_scalar(
            lambda theta, u=u, c=c, p=powers[i]: LOSSES[divergence](clayton(u, theta), c, p),
            bounds=(0.5, 5),
            options={"xatol": 1e-9},
        )
        expected[i, fold] = anchor(DATA[labels == fold], fit.x, leave_one_out)
    found = select_power(
        DATA, "clayton", divergence, powers=powers, folds=4, rng=3, leave_one_out=leave_one_out
    )
    np.testing.assert_allclose(found.fold_scores, expected, rtol=1e-4)
    best = expected.mean(axis=1).argmin()
    assert found.power == powers[best]
    np.testing.assert_allclose(found.scores["score"], expected.mean(axis=1), rtol=1e-4)
    np.testing.assert_allclose(found.scores["std_err"], expected.std(axis=1, ddof=1) / 2, rtol=1e-4)
    paired = (expected - expected[best]).std(axis=1, ddof=1) / 2
    np.testing.assert_allclose(found.scores["excess_std_err"], paired, rtol=1e-3)
    refit = mcde.MCDE(DATA, "clayton", divergence, found.power, leave_one_out=leave_one_out).fit()
    pd.testing.assert_series_equal(found.results.bse, refit.bse)


def test_pairwise_scores_sum_over_the_pairs():
    data = mcde.Clayton(1.0, dim=3).rvs(120, rng=1)
    found = select_power(data, "clayton", folds=2, rng=0, pairwise=True, fixed={"theta": 1.3})
    held_out = data[labels_of(data, 2, 0) == 0]
    expected = sum(anchor(held_out[:, pair], 1.3) for pair in combinations(range(3), 2))
    np.testing.assert_allclose(found.fold_scores[0], expected, rtol=1e-9)
    assert found.power == 0.1  # every power ties


def test_rotation_applies_to_the_held_out_rows_too():
    turned = select_power(DATA * [-1, 1], "clayton", powers=[0.1], rng=0, rotation=90)
    held_out = labels_of(DATA * [-1, 1], 5, 0) == 0
    theta = mcde.MCDE(DATA[~held_out], "clayton").fit().params["theta"]
    assert turned.fold_scores.loc[0.1, 0] == pytest.approx(anchor(DATA[held_out], theta))


def test_row_order_missing_rows_and_workers_change_nothing():
    tied = np.round(DATA, 1)
    shuffled = np.vstack([np.random.default_rng(0).permutation(tied), [np.nan, 0.5]])
    one = select_power(tied, "frank", rng=1)
    with joblib.parallel_config("threading"):
        other = select_power(shuffled, "frank", rng=1, n_jobs=2, missing="drop")
    pd.testing.assert_frame_equal(one.scores, other.scores, rtol=1e-5, atol=1e-12)
    assert other.results.model.n_dropped == 1


def test_folds_are_balanced_and_follow_the_seed():
    labels = labels_of(DATA, 5, 0)
    assert sorted(np.bincount(labels)) == [40, 40, 41, 41, 41]
    assert not np.array_equal(labels, labels_of(DATA, 5, 1))


def test_each_part_is_counted_once(monkeypatch):
    sizes, count_below = [], _margins.count_below
    monkeypatch.setattr(
        _margins, "count_below", lambda ranks: sizes.append(ranks.shape[1]) or count_below(ranks)
    )
    select_power(DATA[:200], "clayton", rng=0)
    assert sorted(sizes) == [40] * 5 + [160] * 5 + [200]


def test_a_power_that_fails_is_counted_and_left_out():
    with pytest.warns(mcde.ConvergenceWarning, match="at power -1000, which"):
        found = select_power(DATA, "clayton", powers=[-1000, 0.5], rng=0)
    assert found.power == 0.5
    assert found.scores["n_failed"].tolist() == [5, 0]
    with pytest.raises(ValueError, match="none can be chosen"):
        select_power(DATA, "clayton", powers=[-1000], rng=0)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"folds": 1}, ValueError, "at least 2"),
        ({"folds": 203}, ValueError, "at most 40 folds"),
        ({"powers": []}, ValueError, "empty"),
        ({"powers": [0.1, np.nan]}, ValueError, "finite"),
        ({"powers": [0.1, "1"]}, TypeError, "real number"),
        ({"power": 0.1}, TypeError, "powers="),
        ({"divergence": "hellinger"}, ValueError, "'alpha', 'beta', 'gamma'"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        select_power(DATA, "clayton", **options)


def test_a_column_that_one_fold_makes_constant():
    data = np.column_stack([DATA[:, 0], np.arange(203) == 0])
    with pytest.raises(ValueError, match=r"one fold held out.*'x2' is constant"):
        select_power(data, "frank", rng=0)


def test_plot_and_text_show_the_scores():
    found = select_power(DATA, "clayton", rng=0)
    ax = Figure().subplots()
    assert found.plot(ax) is ax
    np.testing.assert_array_equal(
        ax.containers[0].lines[0].get_xydata(), found.scores["excess"].reset_index()
    )
    assert f"beta {found.power:g}), chosen by 5-fold" in repr(found)
