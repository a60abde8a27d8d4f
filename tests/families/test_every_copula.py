"""What must hold for any copula, checked on every instance."""

import copy
import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import mcde
from mcde.families._copula import copula_of, law_of, public_class
from mcde.families._points import Points
from mcde.families._registry import FAMILIES
from mcde.numerics import _compiled
from tests.families.instances import ALL, NARROW, PLAIN, ROTATED, WIDE, over, with_params

BIVARIATE = [copula for copula in NARROW if copula.dim == 2]
EDGES = [1e-12, 1e-4, 0.3, 0.9, 1 - 1e-12]


def hugs_an_edge(copula):
    """For Clayton -0.9, the conditional quantile v lies only v^9 inside the support."""
    return isinstance(copula, mcde.Clayton) and copula.theta < -0.5


@cache
def typical_points(copula):
    """Points where the copula has its mass, away from the faces and the edge of the support."""
    least = 0.7 if hugs_an_edge(copula) else 0.15
    points = copula.inverse_rosenblatt(
        np.random.default_rng(0).uniform(least, 0.85, (6, copula.dim))
    )
    points.flags.writeable = False  # so no method may write to its argument
    return points


def extreme_points(dim):
    return np.random.default_rng(0).choice(EDGES, (40, dim))


def moderate(family):
    template = family.template(min(3, family.most_columns))
    return copula_of(template.with_tau(min(0.4, 0.9 * family.taus.high)))


def first_pair(measure):
    return measure if np.ndim(measure) == 0 else measure[0, 1]


def pair_cdf(copula, u, v):
    points = np.ones((np.size(u), copula.dim))
    points[:, 0], points[:, 1] = u, v
    return copula.cdf(points)


def derivative(function, step):
    """A forward difference of third order at 0, which also serves at the end of a range."""
    values = [function(k * step) for k in range(4)]
    return np.tensordot([-11, 18, -9, 2], values, axes=1) / (6 * step)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_registered_family_is_exported_and_listed(family):
    public = public_class(family)
    assert getattr(mcde, public.__name__) is public and public.__name__ in mcde.__all__
    lists = [PLAIN, [each.copula for each in ROTATED], *[WIDE] * (family.most_columns > 2)]
    assert all(public in map(type, copulas) for copulas in lists)


@over(NARROW)
def test_cdf_has_uniform_margins_and_is_grounded(copula):
    for j, level in itertools.product(range(copula.dim), EDGES):
        point = np.where(np.arange(copula.dim) == j, level, 1.0)
        assert_allclose(copula.cdf(point), level, rtol=1e-14)
        # Exact ones take a shortcut, so approach them too.
        assert_allclose(copula.cdf(np.minimum(point, 1 - 1e-15)), level, rtol=1e-9, atol=1e-14)
        assert copula.cdf(np.where(point < 1, 0.0, 0.5)) == 0


@over(NARROW)
def test_cdf_respects_the_frechet_bounds(copula):
    u = np.vstack([extreme_points(copula.dim), typical_points(copula)])
    values = copula.cdf(u)
    slack = 1e-11 if copula.dim == 2 else 1e-7
    assert np.all(values <= u.min(axis=1) * (1 + slack))
    assert np.all(values >= 1 - (1 - u).sum(axis=1) - slack)


@over(NARROW)
def test_extreme_points_give_no_nan(copula):
    u = extreme_points(copula.dim)
    for method in copula.logcdf, copula.logpdf:
        assert np.all(method(u) < np.inf)
    for name in "logcdf_gradient", "logpdf_gradient", "rosenblatt", "inverse_rosenblatt":
        assert np.isfinite(getattr(copula, name)(u)).all()


@over(NARROW)
def test_density_integrates_to_the_mass_of_a_box(copula):
    dim = copula.dim
    nodes, weights = np.polynomial.legendre.leggauss(6 if dim < 4 else 4)
    grid = np.array(list(itertools.product(nodes, repeat=dim)))
    grid_weights = np.prod(list(itertools.product(weights, repeat=dim)), axis=1)
    corners = np.array(list(itertools.product([-1, 1], repeat=dim)))
    for centre in typical_points(copula)[:3]:
        half = 0.03 / max(copula.pdf(centre), 1) ** (1 / (dim - 1))
        half *= 2 * np.minimum(centre, 1 - centre).min()
        mass = corners.prod(axis=1) @ copula.cdf(centre + half * corners)
        integral = half**dim * grid_weights @ copula.pdf(centre + half * grid)
        assert_allclose(integral, mass, rtol=1e-6 if dim < 4 else 1e-5)


@over(NARROW)
@pytest.mark.parametrize("name", ["cdf", "logcdf", "pdf", "logpdf"])
def test_gradients_match_differences(copula, name):
    u, params = typical_points(copula), copula.params
    gradient = getattr(copula, name + "_gradient")(u)
    assert gradient.shape == (len(u), len(copula.param_names))
    for j, direction in enumerate(np.eye(params.size)):
        is_rho = copula.param_names[j].startswith("rho")
        scale = 1 - abs(params[j]) if is_rho else max(abs(params[j]), 0.3)
        scale = min(scale, params[j]) if isinstance(copula, mcde.Plackett) else scale

        def moved(step, direction=direction):
            return getattr(with_params(copula, params + step * direction), name)(u)

        noise = 1e-8 * max(np.abs(moved(0)).max(), 1) / scale
        assert_allclose(gradient[:, j], derivative(moved, 2e-5 * scale), rtol=2e-6, atol=noise)


@over(PLAIN)
@pytest.mark.parametrize("kernel", ["log_cdf", "log_pdf"])
def test_slopes_match_differences(copula, kernel):
    u, function = typical_points(copula).T, getattr(law_of(copula), kernel)
    with np.errstate(all="ignore"):
        alone, both = function(Points(u), slopes=True), function(Points(u), True, True)
        assert_allclose(alone.slopes, both.slopes, rtol=1e-13)
        for slopes, direction in zip(alone.slopes, np.eye(copula.dim)[:, :, None], strict=True):
            expected = derivative(lambda h, e=direction: function(Points(u + h * e)).value, 1e-6)
            assert_allclose(slopes, expected, rtol=1e-5, atol=1e-6)


@over(ALL)
def test_draws_follow_the_copula(copula):
    size = 4000
    draws = copula.rvs(size, rng=1)
    assert draws.shape == (size, copula.dim)
    assert np.all((draws > 0) & (draws < 1))
    # The thresholds allow for some thousand comparisons over all instances.
    whitened = copula.rosenblatt(draws)
    columns = np.sort(np.hstack([draws, whitened]), axis=0)
    assert np.abs(columns.T - (np.arange(size) + 0.5) / size).max() < 2.6 / size**0.5
    assert np.abs(np.corrcoef(whitened.T) - np.eye(copula.dim)).max() < 4.8 / size**0.5
    tau = first_pair(copula.kendall_tau())
    found = stats.kendalltau(draws[:, 0], draws[:, 1]).statistic
    assert abs(found - tau) < 3 * np.sqrt(2 * (1 - tau**2) / size)
    if copula.dim <= 4:
        points = typical_points(copula)
        shares, expected = (draws[:, None] <= points).all(axis=2).mean(axis=0), copula.cdf(points)
        assert np.all(np.abs(shares - expected) < 4.5 * np.sqrt(expected / size) + 1 / size)


@over(NARROW)
def test_draws_are_seeded(copula):
    assert_array_equal(copula.rvs(3, rng=5), copula.rvs(3, rng=np.random.default_rng(5)))
    assert not np.array_equal(copula.rvs(3), copula.rvs(3))
    assert copula.rvs(0).shape == (0, copula.dim)


@over([copula for copula in BIVARIATE if not isinstance(copula, mcde.Tawn)])  # see test_pairs.py
def test_tau_and_rho_match_their_definitions(copula):
    """Tau is 4 E C(U, V) - 1 and rho is 12 E UV - 3, here through the conditional quantile."""
    # With heavy tails the conditional quantile jumps from one diagonal to the other.
    df = dict(zip(copula.param_names, copula.params, strict=True)).get("df", np.inf)
    nodes, weights = special.roots_legendre(40 if df > 4 else 120)
    angles = np.pi * (nodes + 1) / 4
    nodes, weights = np.sin(angles) ** 2, weights * np.sin(2 * angles) * np.pi / 4
    u = copula.inverse_rosenblatt(list(itertools.product(nodes, nodes)))
    weights = np.outer(weights, weights).ravel()
    tolerance = 1e-6 if df >= 1 else 1e-2  # all that this rule resolves of such a jump
    assert_allclose(copula.kendall_tau(), 4 * weights @ copula.cdf(u) - 1, atol=tolerance)
    assert_allclose(copula.spearman_rho(), 12 * weights @ u.prod(axis=1) - 3, atol=tolerance)


@over([copula for copula in NARROW if copula.dim > 2])
def test_measures_by_pair_match_draws(copula):
    draws = copula.rvs(5000, rng=2)
    pairs = np.triu_indices(copula.dim, 1)
    taus = [stats.kendalltau(*draws.T[[j, k]]).statistic for j, k in zip(*pairs, strict=True)]
    shape = copula.dim, copula.dim
    assert_allclose(np.broadcast_to(copula.kendall_tau(), shape)[pairs], taus, atol=0.04)
    rhos = np.corrcoef(draws.T)[pairs]
    assert_allclose(np.broadcast_to(copula.spearman_rho(), shape)[pairs], rhos, atol=0.06)


@over([copula for copula in PLAIN + WIDE[:-1] if copula.params.size])
def test_from_tau_inverts_kendall_tau(copula):
    held = [kind.symbol for kind in law_of(copula).parameters()[1:]]
    options = {
        name: getattr(copula, name) for name in (*held, "structure") if hasattr(copula, name)
    }
    again = type(copula).from_tau(copula.kendall_tau(), dim=copula.dim, **options)
    assert_allclose(again.params, copula.params, rtol=1e-11, atol=1e-15)


@over(NARROW)
def test_tail_dependence_is_the_limit_along_the_diagonal(copula):
    rotated = mcde.Rotated(copula, [True] * copula.dim)
    for coefficient, corner in zip(copula.tail_dependence(), (copula, rotated), strict=True):
        levels = np.array([1e-15, 1e-30])
        gaps = np.abs(pair_cdf(corner, levels, levels) / levels - first_pair(coefficient))
        # The gap closes as level^(2 / df), and for strong Gaussian correlations slower still.
        assert gaps[1] < max(1e-6, gaps[0] * (0.11 if first_pair(coefficient) else 0.98))


@over(ALL)
def test_rosenblatt_and_its_inverse_undo_each_other(copula):
    least = 0.3 if hugs_an_edge(copula) else 0.001
    levels = np.random.default_rng(0).uniform(least, 0.999, (20, copula.dim))
    draws = copula.rvs(20, rng=0)
    points = copula.inverse_rosenblatt(np.vstack([levels, copula.rosenblatt(draws)]))
    assert_allclose(copula.rosenblatt(points[:20]), levels, atol=1e-9)
    assert_allclose(points[20:], draws, rtol=1e-8)


@over(ALL)
def test_jacobian_of_rosenblatt_is_the_density(copula):
    u = typical_points(copula)
    diagonal = [
        derivative(lambda h, e=direction: copula.rosenblatt(u + h * e) @ e, 1e-6)
        for direction in np.eye(copula.dim)
    ]
    assert_allclose(np.log(diagonal).sum(axis=0), copula.logpdf(u), atol=1e-5)


@over(NARROW)
def test_shapes(copula):
    u = typical_points(copula)
    for name in "cdf", "logpdf", "cdf_gradient", "pdf_gradient", "rosenblatt", "inverse_rosenblatt":
        method = getattr(copula, name)
        many = method(u)
        one = method(u[1].tolist())
        assert_allclose(one, many[1], rtol=1e-9, atol=1e-13)
        assert (one.shape, one.dtype) == (many[1].shape, many.dtype)
        assert method(u[:0]).shape == (0, *many.shape[1:])


@over(ALL)
def test_copulas_are_immutable_values(copula):
    with pytest.raises(AttributeError, match="immutable"):
        copula.dim = 3
    with pytest.raises(AttributeError, match="immutable"):
        del copula.dim
    twins = [pickle.loads(pickle.dumps(copula)), copy.deepcopy(copula)]
    twins.append(eval(repr(copula), vars(mcde).copy()))
    for name in "params", "corr", "rho":
        np.asarray(getattr(copula, name, 0.0))[...] = 0.123
    u = typical_points(copula)
    for twin in twins:
        assert twin == copula
        assert hash(twin) == hash(copula)
        assert_array_equal(twin.logpdf(u), copula.logpdf(u))
    assert ALL.count(copula) == 1


@over([mcde.StudentT(0.5, 4.5), mcde.Gaussian(-0.5), *map(moderate, FAMILIES)])
def test_threads_change_nothing(copula, monkeypatch):
    u = copula.rvs(20_000, rng=0)

    def evaluate(_=None):
        return np.column_stack([copula.logcdf(u), copula.logcdf_gradient(u), copula.logpdf(u)])

    monkeypatch.setattr(_compiled, "thread_count", lambda: 1)
    serial = evaluate()
    monkeypatch.setattr(_compiled, "thread_count", lambda: 3)
    with ThreadPoolExecutor(2) as pool:
        for threaded in pool.map(evaluate, range(2)):
            assert_array_equal(threaded, serial)
