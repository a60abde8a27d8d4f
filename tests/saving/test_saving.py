import datetime
import json
import os
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal, assert_series_equal

import mcde

ROWS = 120
DATA = pd.DataFrame(mcde.StudentT(0.5, 3.0, 3).rvs(ROWS, rng=0), columns=["flöde", "b", "b"])
PAIR = DATA.iloc[:, :2]


def with_gap(frame):
    frame = frame.round(2)
    frame.iloc[5, 0] = np.nan
    return frame


FITS = {
    "default": lambda: mcde.MCDE(PAIR, "clayton").fit(),
    "options": lambda: mcde.MCDE(
        with_gap(DATA), "gumbel", "gamma", 0.5, rotation=180, leave_one_out=True, missing="drop"
    ).fit(),
    "likelihood": lambda: mcde.PseudoMLE(DATA, "t", structure="ar1").fit(),
    "pairwise": lambda: mcde.MCDE(DATA, "t", pairwise=True, fixed={"df": 4}).fit(),
}


@pytest.fixture(scope="module")
def fit():
    return FITS["default"]()


@pytest.mark.parametrize("remove_data", [False, True])
@pytest.mark.parametrize("name", FITS)
def test_a_loaded_result_is_the_saved_one(name, remove_data, tmp_path):
    saved = FITS[name]()
    saved.save(tmp_path / "fit.json", remove_data=remove_data)
    loaded = mcde.load(tmp_path / "fit.json")
    assert str(loaded.summary()) == str(saved.summary())
    assert loaded.copula == saved.copula
    assert_frame_equal(loaded.cov_params(), saved.cov_params(), check_exact=True)
    assert loaded.to_json() == saved.to_json(remove_data=remove_data)
    assert pickle.loads(pickle.dumps(loaded)).to_json() == loaded.to_json()
    if not remove_data:
        assert_series_equal(loaded.model.fit().params, saved.params, check_exact=True)


def test_warnings_stay_in_the_summary_and_are_not_given_again():
    with pytest.warns(mcde.BoundaryWarning):
        saved = mcde.MCDE(PAIR, "clayton", rotation=90).fit()
    loaded = mcde.from_json(saved.to_json())
    assert "at its bound" in str(loaded.summary())
    assert loaded.at_bound.all() and loaded.bse.isna().all()


def test_removed_data_leave_no_rows_or_labels():
    labelled = PAIR.set_axis([f"patient {i}" for i in range(ROWS)])
    text = mcde.MCDE(labelled, "frank").fit().to_json(remove_data=True)
    assert "patient" not in text and len(text) < 1000
    loaded = mcde.from_json(text)
    assert loaded.t_test("theta = 0").tvalue.item() == pytest.approx(loaded.tvalues.item())
    with pytest.raises(ValueError, match="remove_data=True"):
        loaded.model.fit()


def test_a_large_covariance_is_computed_again():
    saved = mcde.PseudoMLE(mcde.Gaussian(0.3, 33).rvs(200, rng=0), "gaussian").fit()
    text = saved.to_json()
    assert json.loads(text)["covariance_root"] is None
    assert_series_equal(mcde.from_json(text).bse, saved.bse, rtol=1e-9)


HOURS = pd.date_range("2020-03-28", periods=ROWS, freq="h")
INDEXES = [
    pd.RangeIndex(5, 5 + 2 * ROWS, 2, name="row"),
    pd.Index(np.arange(ROWS)[::-1] + 2**60),
    pd.Index([np.nan, *np.arange(ROWS - 1) / 7]),
    pd.Index([f"å{i // 2}" for i in range(ROWS)]),
    pd.Index([datetime.date(2020, 1, 1), (1, "a"), *range(ROWS - 2)], dtype=object),
    HOURS.insert(0, pd.NaT)[:ROWS],
    HOURS.tz_localize("UTC"),
    HOURS.tz_localize("UTC").tz_convert("Europe/Oslo"),
    HOURS.tz_localize(datetime.timezone(datetime.timedelta(hours=-3.5))),
    HOURS - HOURS[0],
    pd.period_range("1990Q1", periods=ROWS, freq="Q"),
    pd.MultiIndex.from_product([["a", "b"], HOURS[: ROWS // 2]], names=["site", None]),
]


@pytest.mark.parametrize("index", INDEXES)
def test_row_labels_survive(index):
    text = mcde.MCDE(PAIR.set_axis(index), "frank").fit().to_json()
    restored = mcde.from_json(text).model.pseudo_observations().index
    assert_frame_equal(restored.to_frame(index=False), index.to_frame(index=False))


def test_every_truncation_is_named(fit):
    text = fit.to_json().rstrip()
    for length in [*range(40), *range(40, len(text), 37), len(text) - 1]:
        with pytest.raises(ValueError, match="truncated"):
            mcde.from_json(text[:length])


@pytest.mark.parametrize(
    "content", [b"a,b\n1,2\n", b"[1, 2]", b'{"version": 1}', pickle.dumps([1]), b"[" * 100_000]
)
def test_a_foreign_file_is_refused(content, tmp_path):
    (tmp_path / "other").write_bytes(content)
    with pytest.raises(ValueError, match=r"other' is not a saved mcde result"):
        mcde.load(tmp_path / "other")


def test_a_newer_file_asks_for_an_upgrade(fit):
    with pytest.raises(ValueError, match=r"version 99.*Upgrade"):
        mcde.from_json(json.dumps(json.loads(fit.to_json()) | {"version": 99}))


@pytest.mark.parametrize(
    "damage",
    [
        lambda record: record.pop("solution"),
        lambda record: record.update(estimator="os.system"),
        lambda record: record.update(version="1"),
        lambda record: record.update(covariance_root=[[1.0], [2.0]]),
        lambda record: record["params"].update(theta=-3),
        lambda record: record["options"].update(family="other"),
        lambda record: record["data"]["ranks"][0].pop(),
        lambda record: record["data"]["ranks"][0].__setitem__(0, 0.5),
        lambda record: record["data"].update(nobs=7),
    ],
)
def test_damage_is_named(damage, fit):
    record = json.loads(fit.to_json())
    damage(record)
    with pytest.raises(ValueError, match="is damaged"):
        mcde.from_json(json.dumps(record))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_an_editor_saved_again(encoding, fit, tmp_path):
    text = json.dumps(json.loads(fit.to_json()), indent=2, ensure_ascii=False, sort_keys=True)
    (tmp_path / "fit.json").write_text(text, encoding=encoding, newline="\r\n")
    assert mcde.load(tmp_path / "fit.json").to_json() == fit.to_json()


def test_a_failed_write_leaves_the_old_file(fit, tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError("No space left on device")

    path = tmp_path / "fit.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        fit.save(path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_saving_keeps_links_and_permissions(fit, tmp_path):
    path, link = tmp_path / "fit.json", tmp_path / "link.json"
    path.touch(mode=0o600)
    link.symlink_to(path)
    fit.save(str(link))
    assert link.is_symlink() and path.stat().st_mode & 0o777 == 0o600
    assert path.read_text() == fit.to_json()


def test_a_bad_destination_is_named(fit, tmp_path):
    with pytest.raises(FileNotFoundError, match="Create it first"):
        fit.save(tmp_path / "absent" / "fit.json")
    with pytest.raises(OSError, match="not a regular file"):
        fit.save(Path(tmp_path))


def test_a_read_only_file_is_kept(fit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("kept.json").write_text("old")
    Path("kept.json").chmod(0o444)
    Path("link.json").symlink_to("kept.json")
    for name in "kept.json", "link.json":
        with pytest.raises(PermissionError, match=f"read-only.*'{name}'"):
            fit.save(name)
    assert Path("kept.json").read_text() == "old" and len(os.listdir()) == 2


@pytest.mark.parametrize("name", ["absent/fit.json", "folder/", ".", "x" * 300, "fit.json"])
def test_an_error_names_the_path_as_it_was_given(name, fit, tmp_path, monkeypatch):
    def refuse(draft, *_, **__):
        raise PermissionError(13, "Permission denied", str(draft))

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(OSError, match=re.escape(repr(name))) as caught:
        fit.save(name)
    assert caught.value.filename == name and ".tmp" not in str(caught.value)
