import numpy as np
import pytest

from mcde import AccuracyWarning, Clayton, Frank, Gaussian, Gumbel, Joe, Rotated, StudentT
from mcde.families._registry import FAMILIES, find_family
from tests.families.instances import over

EXAMPLES = [Clayton(2.0), Frank(-3.0), StudentT(0.5, 4), Rotated(Joe(2.0), [True, False])]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Clayton(-1), "theta must be above -1"),
        (lambda: Clayton(-0.1, dim=3), "theta must be at least 0.*Rotated"),
        (lambda: Frank(-1, dim=3), "theta must be at least 0"),
        (lambda: Gumbel(0.99), "theta must be at least 1"),
        (lambda: Joe(np.nan), "theta must be a finite"),
        (lambda: Frank(np.inf), "theta must be a finite"),
        (lambda: Joe(2, dim=1), "dim must be a whole number"),
        (lambda: Joe(2, dim=2.5), "dim must be a whole number"),
        (lambda: Gaussian(0.1, dim=10**6), "dim must be a whole number"),
        (lambda: Gumbel.from_tau(-0.1), "tau must be at least 0"),
        (lambda: Frank.from_tau(1), "tau must be above -1 and below 1"),
        (lambda: Gaussian.from_tau(1.5), "tau must lie strictly"),
        (lambda: Gaussian(1), "rho must lie strictly"),
        (lambda: Gaussian(np.nan), "rho must be finite"),
        (lambda: Gaussian(-0.5, dim=3), "between -0.5 and 1"),
        (lambda: Gaussian([0.9, 0.9, -0.9]), "positive definite"),
        (lambda: Gaussian([0.1, 0.2]), "rho must hold"),
        (lambda: Gaussian([[2, 1], [1, 2]]), "covariance matrix"),
        (lambda: Gaussian([[1, 0.5], [0.4, 1]]), "symmetric"),
        (lambda: Gaussian(np.eye(3), dim=4), "4 by 4"),
        (lambda: Gaussian(Gaussian([0.1, 0.2, 0.3]).corr, structure="ar1"), "ar1 structure"),
        (lambda: Gaussian(0.5, 3, structure="toplitz"), "Did you mean 'toeplitz'"),
        (lambda: StudentT(0.5, 0), "df must be at least"),
        (lambda: StudentT(0.5, np.inf), "Gaussian"),
        (lambda: StudentT(0.5, 0.2).cdf([1e-100, 0.5]), "out of reach.*larger df"),
        (lambda: StudentT(0.5, 1.5).cdf([1e-305, 0.5]), "out of reach"),
        (lambda: StudentT(0.5, 30).cdf([1e-310, 0.5]), "out of reach"),
        (lambda: Frank(-1e11), "theta must be at most"),
        (lambda: Joe.from_tau(1 - 1e-12), "perfect dependence"),
        (lambda: Rotated(Joe(2), [True]), "each of the 2 coordinates"),
        (lambda: Rotated(Joe(2), [0, 1]), "True or False"),
        (lambda: Rotated(Joe(2, dim=13), [True] * 13).cdf([0.5] * 13), "limited to m = 12"),
        (lambda: Joe(2).rvs(-1), "size must be"),
        (lambda: find_family("gumble"), "Did you mean 'gumbel'"),
    ],
)
def test_values_out_of_range(make, message):
    with pytest.raises(ValueError, match=message):
        make()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Clayton("2"), "theta must be a real number"),
        (lambda: Clayton(True), "theta must be a real number"),
        (lambda: Gaussian("0.5"), "rho must be a real number"),
        (lambda: StudentT(0.5, None), "df must be a real number"),
        (lambda: Rotated(Clayton, [True, True]), "copula must be"),
    ],
)
def test_wrong_types(make, message):
    with pytest.raises(TypeError, match=message):
        make()


@over(EXAMPLES)
@pytest.mark.parametrize(
    "u", [[0.5], [[[0.5, 0.5]]], [0.5, 1.1], [np.nan, 0.5], ["a", "b"], [1j, 0]]
)
def test_bad_points(copula, u):
    for method in copula.cdf, copula.pdf, copula.rosenblatt, copula.logcdf_gradient:
        with pytest.raises(ValueError, match="u must"):
            method(u)


@over(EXAMPLES)
def test_faces_of_the_cube(copula):
    u = [[0.0, 0.5], [0.5, 0.5], [0.5, 1.0]]
    with pytest.warns(AccuracyWarning, match="density is not defined"):
        assert copula.pdf(u).tolist() == [0, copula.pdf(u[1]), 0]
    assert copula.logcdf_gradient(u)[[0, 2]].tolist() == [[0] * copula.params.size] * 2
    with pytest.raises(ValueError, match="strictly between"):
        copula.rosenblatt(u)


def test_rotations_combine():
    once = Rotated(Gumbel(2.0, dim=3), [True, True, False])
    assert Rotated(once, [True, False, True]) == Rotated(once.copula, [False, True, True])


@pytest.mark.parametrize("family", FAMILIES)
def test_names_in_any_case(family):
    for name in family.name, *family.aliases:
        assert find_family(name.upper()) is family
