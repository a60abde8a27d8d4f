import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mcde.numerics import _scalar_math, _vector_math
from mcde.numerics._compiled import elementwise

NAMES = ["exp", "expm1", "log", "log1p"]


@pytest.mark.parametrize("name", NAMES)
def test_values_are_good_to_two_units_in_the_last_place(name):
    rng = np.random.default_rng(0)
    sizes = np.append(10 ** rng.uniform(-323, 308, 400), rng.uniform(0, [[2], [709]], (2, 400)))
    x = sizes if name == "log" else np.append(sizes, -sizes)
    x = x[np.abs(x) < 709.7] if "exp" in name else x[x > -1]
    with mpmath.workdps(40):
        exact = [getattr(mpmath, name)(mpmath.mpf(value)) for value in x]
        found = getattr(_vector_math, name)(x)
        errors = [abs(a - b) / np.spacing(abs(float(b))) for a, b in zip(found, exact, strict=True)]
    assert max(errors) < 2


@pytest.mark.parametrize("name", NAMES)
def test_special_values_are_those_of_numpy(name):
    x = np.array([0, -1, -2, np.nan, np.inf, -np.inf, 709.78, 709.79, -745, -746, 5e-324, 1.7e308])
    with np.errstate(all="ignore"):
        assert_allclose(getattr(_vector_math, name)(x), getattr(np, name)(x), rtol=5e-16)


def test_shape_and_memory_order_do_not_matter():
    x = np.random.default_rng(0).random((37, 3))
    one_by_one = [[_vector_math.log(value) for value in row] for row in x.T[:, ::2]]
    assert_array_equal(_vector_math.log(x.T[:, ::2]), one_by_one)


def test_the_quick_forms_keep_twelve_digits():
    @elementwise
    def there_and_back(x, out):
        for i in range(x.size // 2):
            out[2 * i] = _scalar_math.quick_exp(x[2 * i])
            out[2 * i + 1] = _scalar_math.quick_log(x[2 * i + 1])

    x = np.linspace(-699, 699, 5001)
    found = there_and_back(np.column_stack([x, np.exp(x)]))
    assert_allclose(found[:, 0], np.exp(x), rtol=1e-13)
    assert_allclose(found[:, 1], x, rtol=0, atol=1e-12)
