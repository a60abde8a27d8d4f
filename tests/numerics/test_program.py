import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from mcde.numerics import _formulas as formulas
from mcde.numerics._newton import newton_roots
from mcde.numerics._program import Program
from mcde.numerics._roots import LOGITS

NEGATIVE, POSITIVE = [-800.0, -40.0, -29.0, -3.0, -1e-3, -1e-12], [1e-12, 0.5, 5.0]


@pytest.mark.parametrize(
    ("name", "points"),
    [
        *(
            (name, NEGATIVE + POSITIVE)
            for name in ("asinh", "softplus", "log_softplus", "log_ndtr")
        ),
        *((name, NEGATIVE + POSITIVE) for name in ("expm1", "log_inverse_cloglog")),
        *((name, NEGATIVE) for name in ("exprel", "log_one_minus_exp", "cloglog_of_exp")),
    ],
)
def test_a_function_and_its_slope_agree_with_mpmath(name, points):
    function, mp = getattr(formulas, name), mpmath.mp.clone()

    def results(inputs, _):
        found = function(formulas.variable(inputs[0], 0, True))
        return [found.value, found.slopes[0]]

    mp.dps = 120
    expected = [[function(mp.mpf(x)), mp.diff(function, mp.mpf(x))] for x in points]
    found = Program(results, 1, 0)(np.array([points]), np.empty(0))
    assert_allclose(found.T, np.array(expected, dtype=float), rtol=1e-12, atol=1e-100)


@pytest.mark.parametrize("size", [0, 1, 256, 700])
def test_a_program_repeats_its_formula_over_any_number_of_blocks(size):
    def formula(inputs, params):
        (x, y), (a, b) = inputs, params
        shared = formulas.exp(x * formulas.log(a)) - (-y)
        return [shared * shared / b, x, 2 - shared / y, formulas.log1p(b) + 0 * x]

    inputs, params = np.random.default_rng(0).random((2, size)), np.array([1.5, 3.0])
    assert_allclose(Program(formula, 2, 2)(inputs, params), formula(inputs, params), rtol=1e-14)


def test_newton_finds_roots_across_steps_and_level_stretches():
    def excess(state):
        x, target = state
        step = special.expit(200 * (x - 3))
        return np.array([step + 1e-3 * x - target, 200 * step * (1 - step) + 1e-3])

    targets = np.array([-0.2, 0.002, 0.5, 1.1, 5.0, -5.0])
    roots = newton_roots(excess, np.array([np.zeros(6), targets]))
    assert_allclose(excess([roots, targets])[0][:4], 0, atol=1e-13)
    assert_allclose(roots[4:], LOGITS[::-1])
