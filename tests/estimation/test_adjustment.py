"""The matrix of a pairwise fit, where the columns are nearly collinear."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import mcde
from mcde.empirical._ranks import Ranks
from mcde.estimation._places import average_rank_points
from mcde.estimation._score_variances import ScoreVariances
from mcde.estimation._solver import solve
from mcde.families._points import Points
from mcde.families.elliptical._correlation import HeldEntries

pytestmark = pytest.mark.filterwarnings(
    "ignore::mcde.SmallSampleWarning", "ignore:The estimators disagree"
)

ANGLES = np.array([0.0, 0.7, 1.6, 2.5])
MATRIX = 0.98 * np.cos(ANGLES[:, None] - ANGLES) + 0.02 * np.eye(4)
TRUTH = mcde.Gaussian(MATRIX)
DATA = TRUTH.rvs(150, rng=0)


def fitted(data=DATA, family="gaussian", **options):
    return mcde.MCDE(data, family, pairwise=True, **options).fit()


def is_adjusted(results):
    return "matrix was adjusted" in results.summary().extra_txt


@pytest.fixture(scope="module")
def results():
    return fitted()


@pytest.mark.filterwarnings("ignore:df is at its bound")
@pytest.mark.parametrize(
    ("truth", "family"), [(TRUTH, "gaussian"), (mcde.StudentT(MATRIX, 4), "t")]
)
def test_new_rows_are_about_as_likely_as_under_the_likelihood(truth, family):
    data, fresh = truth.rvs(150, rng=0), truth.rvs(2000, rng=1)
    ours, joint = fitted(data, family), mcde.PseudoMLE(data, family).fit()
    assert is_adjusted(ours) and ours.converged and not is_adjusted(joint)
    assert ours.copula.logpdf(fresh).mean() > joint.copula.logpdf(fresh).mean() - 0.2
    assert_allclose(ours.bse[:6], joint.bse[:6], rtol=0.5)
    assert ours.loss == ours.model.loss(ours.params)


@pytest.mark.filterwarnings("ignore::mcde.MCDEWarning")
def test_the_errors_are_the_spread_of_the_estimates():
    rng = np.random.default_rng(0)
    fits = [fitted(TRUTH.rvs(150, rng), fixed={"rho_1_2": 0.4}) for _ in range(40)]
    fits = [each for each in fits if each._fit.solution.unadjusted is not None]
    spread = np.std([each.params for each in fits], axis=0, ddof=1)
    errors = np.sqrt(np.mean([each.bse**2 for each in fits], axis=0))
    assert len(fits) > 25 and 0.8 < np.nanmean(errors / spread) < 1.3


@pytest.mark.parametrize("rho", [0.5, 0.92])  # the second has an eigenvalue under 0.1
def test_a_sound_matrix_is_left_as_it_is(rho):
    found = fitted(mcde.Gaussian(rho, 3).rvs(1000, rng=0), leave_one_out=True)
    problem = found._fit.problem
    plain = solve(problem.criterion, problem.space, problem.rough_start(), costly=True, maxiter=200)
    assert_array_equal(found.params, plain.params)
    assert not is_adjusted(found)


def test_ties_do_not_pull_the_matrix_towards_that_of_their_scores():
    levels = np.ceil(4 * mcde.Gaussian(0.999 * MATRIX + 0.001 * np.eye(4)).rvs(400, rng=0))
    found = fitted(levels)
    of_scores = np.corrcoef(stats.norm.ppf(mcde.pseudo_observations(levels, "average")).T)
    least, of_tied = (np.linalg.eigvalsh(each)[0] for each in (found.copula.corr, of_scores))
    assert is_adjusted(found) and 0.005 < least < of_tied / 3
    assert (abs(found.params - TRUTH.params) < 3 * found.bse).all()


@pytest.mark.parametrize("fixed", [{"rho_1_2": 0.75}, {"rho_1_2": 0.0, "rho_3_4": -0.5}])
def test_fixed_correlations_are_kept(fixed):
    found = fitted(fixed=fixed)
    assert is_adjusted(found) and found.params[list(fixed)].to_dict() == fixed
    assert list(found.bse.index[found.bse.isna()]) == list(fixed)
    assert np.linalg.eigvalsh(found.copula.corr)[0] > 0.005


def test_it_survives_saving_and_pickling(results, monkeypatch):
    monkeypatch.setattr("mcde.saving._writing._MOST_PARAMETERS", 0)  # so the errors are left out
    for again in pickle.loads(pickle.dumps(fitted())), mcde.from_json(results.to_json()):
        assert again.summary().as_text() == results.summary().as_text()
        assert_allclose(again.bse, results.bse, rtol=1e-9)


def test_the_bootstrap_and_the_other_solver_adjust_too(results):
    replicates = results.bootstrap(8, rng=0, progress=False).replicates.to_numpy()
    assert min(np.linalg.eigvalsh(mcde.Gaussian(each).corr)[0] for each in replicates) > 0.005
    assert_allclose(results.model.fit(solver="sgd", rng=0).params, results.params, atol=1e-6)


def test_held_entries_give_the_nearest_matrix_and_its_derivative():
    pairs, held = np.triu_indices(4, 1), np.arange(6) % 4 == 0
    start, given = 0.8 * MATRIX + 0.2 * np.eye(4), np.where(np.eye(4), 1.0, 0.3)

    def full(values):
        upper = np.zeros((4, 4))
        upper[pairs] = values
        return upper + upper.T + np.eye(4)

    def divergence(free):
        matrix = full(np.insert(free, [0, 3], 0.3))
        is_proper = np.linalg.eigvalsh(matrix)[0] > 0
        fit = np.trace(np.linalg.solve(start, matrix))
        return fit - np.linalg.slogdet(matrix)[1] if is_proper else 1e9

    found = HeldEntries(start, held, given)
    best = optimize.minimize(divergence, np.zeros(4), method="Nelder-Mead", tol=1e-9)
    assert_allclose(found.matrix, full(np.insert(best.x, [0, 3], 0.3)), atol=1e-6)
    move = np.linspace(-1, 1, 6)
    low, high = (HeldEntries(full(start[pairs] + h * move), held, given) for h in (-1e-3, 1e-3))
    expected = (high.matrix - low.matrix)[pairs] / 2e-3
    assert_allclose(found.moves(move[:, None])[:, 0], expected, atol=2e-4)


@pytest.mark.parametrize("inverse_df", [0.0, 0.25])
def test_the_influence_of_a_row_is_that_of_giving_it_more_weight(inverse_df):
    size, directions = 3000, np.linalg.eigh(0.5 * MATRIX + 0.5 * np.eye(4))[1]
    data = mcde.StudentT(0.5 * MATRIX + 0.5 * np.eye(4), 1 / max(inverse_df, 1e-3)).rvs(size, rng=0)
    ranks = Ranks.of(data.T)
    points = average_rank_points(ranks)
    scores = ScoreVariances(ranks, points, inverse_df, directions)
    moves = np.vstack([scores.variance_moves(), scores.covariance_moves(0)[1:]])
    for row in range(3):
        # The row twice, with the others placed as if the ranks were a distribution function.
        step = (points.u > points.u[:, [row]]) + (points.u == points.u[:, [row]]) / 2 - points.u
        u = (points.u + step / size)[:, [*range(size), row]]
        more = ScoreVariances(Ranks.of(u), Points(u), inverse_df, directions)
        changes = more.variances - scores.variances, more.covariances(0) - scores.covariances(0)
        assert_allclose(moves[:, row], size * np.r_[changes[0], changes[1][1:]], atol=0.1)
