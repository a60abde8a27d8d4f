import pytest

from validation.tables.__main__ import SIZES, rates
from validation.tables.clean import CLEAN
from validation.tables.faulty import FAULTY


def test_at_most_one_clean_table_in_a_hundred_gets_a_warning():
    assert rates(CLEAN, None, 6, 1)[list(SIZES)].to_numpy().mean() <= 1


@pytest.mark.parametrize("kind", FAULTY)
def test_most_mistakes_are_found_from_250_rows(kind):
    assert rates(FAULTY[kind], kind, 3, 1)[[250, 1000, 3000]].to_numpy().mean() > 75
