"""Files that earlier releases wrote. They are never rewritten."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mcde
from mcde.saving._writing import VERSION

FOLDER = Path(__file__).with_name("formats")
FILES = sorted(FOLDER.glob("*.json"))


def test_every_version_has_a_file():
    assert {json.loads(path.read_bytes())["version"] for path in FILES} == {*range(1, VERSION + 1)}


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_file_opens_whole(path):
    saved, loaded = json.loads(path.read_bytes()), mcde.load(path)
    root = np.array(saved["covariance_root"], dtype=float)
    assert loaded.params.to_dict() == saved["params"]
    assert_allclose(loaded.cov_params(), root @ root.T, rtol=1e-14)
    assert all(text in loaded.summary().extra_txt for _, text in saved["warnings"])
    assert json.loads(loaded.to_json()) | {key: saved[key] for key in ("mcde", "version")} == saved


def test_a_file_can_be_fitted_again():
    loaded = mcde.load(FOLDER / "1-mcde.json")
    again = loaded.model.fit()
    assert_allclose([again.params, again.bse], [loaded.params, loaded.bse], rtol=1e-6)


def test_outliers_keep_their_dates():
    outliers = mcde.load(FOLDER / "1-reweighted.json").outliers
    assert outliers["2024-01-01":"2024-01-02"].tolist() == [True, True]


def test_a_blanked_option_is_not_taken_for_the_default():
    text = (FOLDER / "1-mcde.json").read_text().replace('"power":0.5', '"power":null')
    with pytest.raises(ValueError, match="options is null"):
        mcde.from_json(text)
