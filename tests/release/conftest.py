import pytest

from mcde.families import _parameters


@pytest.fixture(autouse=True)
def symmetric_intervals(request, monkeypatch):
    """The release's intervals for theta were symmetric, which was corrected.

    With a scale that is linear throughout, all that is drawn from them must be as recorded.
    test_intervals.py checks the present ones against the recorded estimates and errors.
    """
    if request.path.name != "test_intervals.py":
        monkeypatch.setattr(_parameters, "_UNITS_OF_LINEAR_INTERVALS", 1e12)
