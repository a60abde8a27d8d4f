"""Seeded calls give the numbers, text and warnings that they gave in the release."""

from functools import cache

import numpy as np
import pytest

from tests.release import cases, records
from tests.release.comparison import (
    COMPUTED,
    SEARCHED,
    assert_same,
    differences,
    for_record,
    outcome,
)

VALUES, WARNINGS = records.read("values.json"), records.read("warnings.json")

# For each case, the classes of warning that later releases have added on purpose.
ADDED_WARNINGS = dict.fromkeys(
    [
        *("MCDE-joe", "MCDE-gumbel-4", "MCDE-frank-5", "MCDE-joe-3", "MCDE-rotation-270"),
        *("itakura-saito", "geometric-mean", "harmonic-mean", "u", "own-log-family"),
    ],
    ("DisagreementWarning",),
)

# For each plot, the entries that later releases have added to its legend on purpose.
ADDED_LEGENDS = {"plot": ["outliers (6)"], "plot-tails": ["95% band"]}

# Advice that later releases have corrected.
REWORDED = {
    "Use MCDE, which stays": "Use ties='interval', or MCDE with quadrants='all', which both stay",
    "Call reweight on it.": "Call reweight(screen=True) on it, or pass estimator='reweighted'.",
}

RESCORED = "select-family-ties"


@cache
def found(name):
    return outcome(cases.run, name)


def test_ties_scored_by_their_likelihood_leave_the_choice_as_it_was():
    now, before = found(RESCORED)["values"], VALUES[RESCORED]
    rest = [key for key in before if key not in ("table", "repr")]
    assert_same({key: now[key] for key in rest}, {key: before[key] for key in rest}, SEARCHED)
    assert now["table"]["index"] == before["table"]["index"]
    np.testing.assert_allclose(
        *(each["table"]["columns"]["score"] for each in (now, before)), atol=1
    )


@pytest.mark.parametrize("name", [name for name in VALUES if name != RESCORED])
def test_values(name):
    tolerance = COMPUTED if name in cases.COMPUTATIONS else SEARCHED
    recorded = VALUES[name]
    if name in ADDED_LEGENDS:
        recorded = recorded | {"legend": (recorded["legend"] or []) + ADDED_LEGENDS[name]}
    assert_same(found(name)["values"], recorded, for_record(tolerance, recorded))


@pytest.mark.parametrize("name", WARNINGS)
def test_warnings(name):
    added, recorded = ADDED_WARNINGS.get(name, ()), WARNINGS[name]
    for old, new in REWORDED.items():
        recorded = [[category, message.replace(old, new)] for category, message in recorded]
    given = [pair for pair in found(name)["warnings"] if pair in recorded or pair[0] not in added]
    assert given == recorded


@pytest.mark.parametrize(
    ("changed", "recorded"),
    [
        (1e-9 * (1 + 2 * SEARCHED), 1e-9),
        (np.nan, 1.0),
        (1.0, np.nan),
        (1.0, np.inf),
        (1, True),
        ([1.0], [1.0, 2.0]),
        ({}, {"a": 1.0}),
        ({"a": ["x"]}, {"a": ["y"]}),
    ],
)
def test_a_change_is_noticed(changed, recorded):
    assert differences(changed, recorded, SEARCHED)
    assert not differences(recorded, recorded, SEARCHED)
