import subprocess
import sys

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import optimize, stats

import mcde
from mcde.api._estimates import fit_of
from mcde.plots._cdf import cdf_table
from mcde.plots._contours import MASSES, contours, positions
from mcde.plots._profiles import loss_table, power_table
from mcde.plots._tails import tail_table

PLOTS = ["plot", "plot_cdf", "plot_tails", "plot_loss", "plot_power"]
DATA = mcde.Clayton(3.0).rvs(200, rng=0)
CORRELATIONS = [[1, 0.7, -0.3, 0.1], [0.7, 1, 0, 0.4], [-0.3, 0, 1, 0.2], [0.1, 0.4, 0.2, 1]]
WIDE = pd.DataFrame(mcde.Gaussian(CORRELATIONS).rvs(200, rng=0), columns=list("abcd"))


@pytest.fixture(scope="module")
def fit():
    return mcde.MCDE(DATA, "clayton").fit()


@pytest.fixture(scope="module")
def wide():
    return mcde.PseudoMLE(WIDE, "gaussian").fit()


@pytest.fixture(scope="module")
def reweighted():
    corner = np.abs([0, 1] - np.random.default_rng(0).random((10, 2)) / 1e6)
    return mcde.MCDE(np.vstack([corner, DATA]), "clayton").fit().reweight()


@pytest.fixture
def plt():
    import matplotlib.pyplot as plt

    with matplotlib.rc_context():
        plt.switch_backend("agg")
        yield plt
        plt.close("all")


def drawn(ax):
    lines = [line.get_xydata() for line in ax.lines]
    return np.vstack(lines + [each.get_offsets() for each in ax.collections])


@pytest.mark.parametrize("name", PLOTS)
@pytest.mark.parametrize("which", ["fit", "reweighted"])
def test_axes_go_in_and_out_and_a_loaded_fit_draws_the_same(name, which, request, plt):
    fit, ax = request.getfixturevalue(which), Figure().subplots()
    assert getattr(fit, name)(ax) is ax and not plt.get_fignums()
    assert ax.get_xlabel() and ax.get_ylabel() and "Clayton" in ax.get_title()
    again = getattr(mcde.from_json(fit.to_json()), name)()
    assert_allclose(drawn(again), drawn(ax), atol=1e-12)
    with pytest.raises(ValueError, match="remove_data=True"):
        getattr(mcde.from_json(fit.to_json(remove_data=True)), name)()
    assert len(plt.get_fignums()) == 1


def test_rows_are_drawn_at_their_ranks(fit):
    u = stats.rankdata(DATA, axis=0) / 201
    for scale, expected in ("uniform", u), ("normal", stats.norm.ppf(u)):
        ax = fit.plot(Figure().subplots(), columns=["x2", 0], scale=scale)
        assert_allclose(ax.collections[0].get_offsets(), expected[:, ::-1], atol=1e-12)


def test_tied_rows_are_spread_over_their_ranks():
    tied = np.ceil(DATA * 4)
    ranks = 201 * positions(fit_of(mcde.MCDE(tied, "clayton").fit()), "uniform").to_numpy()
    assert (ranks > stats.rankdata(tied, "min", axis=0) - 0.5).all()
    assert (ranks < stats.rankdata(tied, "max", axis=0) + 0.5).all()
    assert np.unique(ranks).size == 400


def test_outliers_are_marked_and_do_not_move_the_rest(reweighted, fit):
    ax = reweighted.plot(Figure().subplots(), scale="uniform")
    marked = ax.collections[1].get_offsets()
    assert len(marked) == reweighted.outliers.sum() >= 10
    assert_allclose(marked[:10], [[0, 1]] * 10, atol=0.01)
    assert_allclose(
        positions(fit_of(reweighted), "uniform")[10:], positions(fit_of(fit), "uniform"), atol=0.01
    )
    assert_allclose(
        tail_table(fit_of(reweighted))["empirical"], tail_table(fit_of(fit))["empirical"], atol=0.2
    )
    table = cdf_table(fit_of(reweighted))
    assert len(table) == (~reweighted.outliers).sum()
    assert_allclose(table["model"], table["empirical"], atol=0.03)


@pytest.mark.parametrize("rotation", [0, 90, 180, 270])
def test_contours_are_of_the_fitted_density_and_hold_their_mass(rotation):
    fit = mcde.MCDE(DATA, "clayton", rotation=rotation, fixed={"theta": 2}).fit()
    grid, surface, levels = contours(fit_of(fit), [0, 1])
    x, y = grid[70], grid[120]
    expected = fit.copula.pdf(stats.norm.cdf([x, y])) * stats.norm.pdf([x, y]).prod()
    assert np.exp(surface[120, 70]) == pytest.approx(expected)
    masses = [np.exp(surface[surface > level]).sum() * (grid[1] - grid[0]) ** 2 for level in levels]
    assert_allclose(masses, MASSES, atol=0.01)
    assert_allclose(contours(fit_of(fit), [1, 0])[1], surface.T, atol=1e-9)


def test_each_pair_has_its_own_correlation(wide):
    for i, j in (0, 1), (2, 0), (1, 2), (3, 1), (2, 3), (0, 3):
        grid, surface, _ = contours(fit_of(wide), [i, j])
        normal = stats.multivariate_normal(cov=wide.copula.corr[np.ix_([i, j], [i, j])])
        assert surface[50, 80] == pytest.approx(normal.logpdf([grid[80], grid[50]]))


def test_more_columns_make_a_grid_of_pairs(wide, plt):
    axes = wide.plot()
    assert [ax.get_xlabel() for ax in axes[-1]] == list("abc")
    assert [ax.get_ylabel() for ax in axes[:, 0]] == list("bcd")
    assert [[ax.axison for ax in row] for row in axes] == np.tri(3, dtype=bool).tolist()
    assert_allclose(axes[2, 1].collections[0].get_offsets(), positions(fit_of(wide))[["b", "d"]])
    given = Figure().subplots(2, 2)
    assert wide.plot(given, columns=list("dab")) is given
    assert len(cdf_table(fit_of(wide))) == 6 * 200


def test_cdf_is_the_empirical_copula_against_the_fit(fit):
    u = mcde.pseudo_observations(DATA)
    model, empirical = fit.copula.cdf(u), (DATA[:, None] >= DATA).all(axis=2).sum(axis=1) / 201
    for difference, heights in (False, empirical), (True, empirical - model):
        ax = fit.plot_cdf(Figure().subplots(), difference=difference)
        assert_allclose(ax.collections[0].get_offsets().T, [model, heights], atol=1e-12)


def test_tail_concentration_matches_its_definition(fit):
    table, u = tail_table(fit_of(fit)), stats.rankdata(DATA, axis=0) / 200
    assert_allclose(
        table.iloc[table.index.get_indexer([0.1], "nearest")[0]],
        [fit.copula.cdf([0.1, 0.1]) / 0.1, (u <= 0.1).all(axis=1).mean() / 0.1],
    )
    assert_allclose(
        table.iloc[table.index.get_indexer([0.8], "nearest")[0]],
        [(fit.copula.cdf([0.8, 0.8]) - 0.6) / 0.2, (u > 0.8).all(axis=1).mean() / 0.2],
    )
    opposed = mcde.MCDE(DATA * [-1, 1], "clayton", rotation=90).fit()
    assert_allclose(tail_table(fit_of(opposed)), table)
    assert "reversed" in opposed.plot_tails(Figure().subplots()).get_xlabel()


def test_tail_concentration_of_tied_data_follows_the_true_copula():
    tied = np.ceil(mcde.Gumbel(2.0).rvs(20_000, rng=0) ** [1, 2] * [5, 2])
    table = tail_table(fit_of(mcde.MCDE(tied, "gumbel", fixed={"theta": 2}).fit()))
    assert_allclose(table["empirical"], table["model"], atol=0.015)


def test_the_loss_is_profiled_over_the_other_parameters():
    fit = mcde.PseudoMLE(mcde.StudentT(0.5, 3).rvs(200, rng=0), "t").fit()
    expected = [
        optimize.minimize_scalar(lambda rho, df=df: fit.model.loss([rho, df]), bounds=(0, 0.9)).fun
        for df in (1, 20)
    ]
    assert_allclose(loss_table(fit_of(fit), "df", [20, 1])["loss"], expected, rtol=1e-7)
    assert fit.plot_loss(Figure().subplots(), param="df", values=[1, 20]).get_xscale() == "log"


@pytest.mark.parametrize("which", ["fit", "reweighted", "wide"])
def test_the_profile_is_lowest_at_the_estimate(which, request):
    fit = request.getfixturevalue(which)
    losses = loss_table(fit_of(fit))["loss"]
    assert losses.notna().all() and losses.idxmin() == pytest.approx(fit.params.iloc[0])
    assert losses.min() == pytest.approx(fit.loss)


def test_the_path_holds_the_fit_at_each_power():
    # The second row has none below it, which makes the alpha loss of power 1 infinite.
    data = -np.vstack([[[-3, -1], [-2, -2], [-1, -3]], DATA])
    options = {"rotation": 180, "leave_one_out": True}
    fit = mcde.MCDE(data, "clayton", "hellinger", **options).fit()
    with pytest.warns(mcde.ConvergenceWarning, match="failed at power 1,"):
        table = power_table(fit_of(fit), powers=[0.2, 1])
    direct = mcde.MCDE(data, "clayton", "alpha", 0.2, **options).fit()
    assert_allclose(table.loc[0.2], [direct.params["theta"], *direct.conf_int().iloc[0]])
    assert table.loc[1].isna().all()


@pytest.mark.parametrize(
    ("cov_type", "cov_kwds"),
    [("HAC", {"maxlags": 10}), ("cluster", {"groups": np.arange(len(DATA)) // 2})],
)
def test_the_intervals_by_power_allow_for_dependent_rows(cov_type, cov_kwds):
    fit, direct = (
        mcde.MCDE(DATA, "clayton", "beta", power).fit(cov_type=cov_type, cov_kwds=cov_kwds)
        for power in (0.1, 0.5)
    )
    table = power_table(fit_of(fit), powers=[0.1, 0.5])
    assert_allclose(table.loc[0.5], [direct.params["theta"], *direct.conf_int().iloc[0]])


@pytest.mark.parametrize("name", PLOTS)
def test_a_fit_at_independence_is_drawn(name):
    with pytest.warns(mcde.BoundaryWarning):
        fit = mcde.MCDE(DATA * [1, -1], "gumbel").fit()
    ax = getattr(fit, name)(Figure().subplots(), **{"scale": "uniform"} if name == "plot" else {})
    assert np.isfinite(drawn(ax)).all()


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("plot", {"columns": ["a", "z"]}, "no column 'z'"),
        ("plot", {"columns": [0, 4]}, "from 0 to 3"),
        ("plot", {"columns": ["a", 0]}, "each once"),
        ("plot", {"scale": "log"}, "Unknown scale"),
        ("plot", {"ax": Figure().subplots()}, r"plt.subplots\(3, 3\)"),
        ("plot_tails", {"columns": "a"}, "two or more"),
        ("plot_loss", {"param": "theta"}, "Unknown param"),
        ("plot_loss", {"values": [0, 2]}, "out of range"),
        ("plot_power", {"powers": [0.5]}, "at least two"),
    ],
)
def test_bad_options_are_refused(wide, name, options, message, plt):
    with pytest.raises(ValueError, match=message):
        getattr(wide, name)(**options)
    assert not plt.get_fignums()


def test_matplotlib_is_needed_only_to_draw(fit, monkeypatch):
    modules = "mcde.plots._contours, mcde.plots._cdf, mcde.plots._tails, mcde.plots._profiles"
    code = f"import sys, {modules}; print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        fit.plot_cdf()


def test_the_gallery_draws_the_figures_of_the_page(tmp_path, plt):
    from validation import plot_gallery

    plot_gallery.main(tmp_path)
    page = (plot_gallery.DOCS / "plots.md").read_text(encoding="utf-8")
    assert [f"figures/{path.name}" in page for path in tmp_path.iterdir()] == [True, True]
