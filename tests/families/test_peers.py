"""Conversions, against densities that the peers gave to `python -m validation.peers --record`."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcde
from mcde.families import _peers
from mcde.families._copula import law_of
from mcde.families._points import Points
from validation.peers import POINTS, RECORD, TOLERANCE, cases, form


@pytest.mark.parametrize(
    ("peer", "back"),
    [("VineCopula", _peers.from_vinecopula), ("pyvinecopulib", _peers.from_pyvinecopulib)],
)
def test_every_family_and_rotation_crosses_both_ways(peer, back):
    record = json.loads(RECORD.read_text())[peer]
    for copula, (theirs, density) in zip(cases(peer), record, strict=True):
        assert form(peer, copula) == theirs
        assert_allclose(copula.pdf(POINTS), density, rtol=TOLERANCE)
        with np.errstate(all="ignore"):
            returned = np.exp(back(*theirs).log_pdf(Points(POINTS.T)).value)
        assert_allclose(returned, density, rtol=TOLERANCE)


@pytest.mark.parametrize(
    ("convert", "copula", "message"),
    [
        (_peers.to_vinecopula, mcde.Plackett(3), "VineCopula has no Plackett"),
        (_peers.to_vinecopula, mcde.Gumbel(18), "theta at least 1 and at most 17, not 18"),
        (_peers.to_vinecopula, mcde.Tawn(0.4, 0.9, 2), "psi1 or psi2 at 1"),
        (_peers.to_vinecopula, mcde.StudentT(0.5, 2), "df above 2"),
        (_peers.to_vinecopula, mcde.Gumbel(2, 3), "two columns"),
        (_peers.to_pyvinecopulib, mcde.Galambos(1), "pyvinecopulib has no Galambos"),
        (_peers.to_pyvinecopulib, mcde.Clayton(-0.5), "theta at least 1e-10"),
        (_peers.to_pyvinecopulib, mcde.StudentT(0.5, 80), "at most 50, not 80"),
        (_peers.to_pyvinecopulib, mcde.Mixture([mcde.Joe(2), mcde.Joe(3)], [0.5] * 2), "built-in"),
    ],
)
def test_a_copula_that_cannot_cross_is_told_why(convert, copula, message):
    with pytest.raises(ValueError, match=message):
        convert(law_of(copula))


def test_a_family_that_only_a_peer_has_is_named():
    with pytest.raises(ValueError, match=r"family 41\. Use one of 0, 1"):
        _peers.from_vinecopula(41, 1.0)
    with pytest.raises(ValueError, match="family tll"):
        _peers.from_pyvinecopulib("tll", 0, [])
