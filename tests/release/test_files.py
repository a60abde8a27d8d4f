"""Pickles and JSON files that the release wrote open whole, and still work."""

import json
import pickle

import pytest

import mcde
from tests.release import records, stored, surface
from tests.release.comparison import COMPUTED, SEARCHED, assert_same, for_record, plain, quietly

PICKLES, SAVED = records.read("pickles.json"), records.read("saved.json")
FILES = {f"pickles/{name}.pickle": record for name, record in PICKLES.items()}
FILES |= {f"saved/{name}.json": record for name, record in SAVED.items()}


def opened(file):
    path = records.RELEASE / file
    return mcde.load(path) if path.suffix == ".json" else pickle.loads(path.read_bytes())


def assert_whole(thing, file):
    found, recorded = plain(quietly(stored.contents, thing)), FILES[file]["contents"]
    assert found.get("estimates") == recorded.get("estimates")
    # A fit may compute its covariance only now, by finite differences.
    tolerance = SEARCHED if "estimates" in recorded else COMPUTED
    assert_same(found, recorded, for_record(tolerance, recorded))


@pytest.mark.parametrize("file", FILES)
def test_a_file_opens_whole(file):
    assert_whole(opened(file), file)


@pytest.mark.parametrize("file", [file for file in FILES if file.endswith(".pickle")])
def test_what_was_opened_pickles_again(file):
    assert_whole(pickle.loads(pickle.dumps(opened(file))), file)


@pytest.mark.parametrize("file", [file for file, record in FILES.items() if record["uses"]])
def test_what_was_opened_still_works(file):
    found, recorded = plain(quietly(stored.uses, opened(file))), FILES[file]["uses"]
    if "-pairwise" in file:  # its data are tied, which biased the release's reweighting
        (estimate,), _ = found["reweight"]
        (before,), (error,) = recorded["reweight"]
        assert 0 < before - estimate < error
        found["reweight"] = recorded["reweight"]
    assert_same(found, recorded, for_record(SEARCHED, FILES[file]))


@pytest.mark.parametrize("name", SAVED)
def test_json_is_written_again_as_it_was(name):
    saved = json.loads((records.RELEASE / "saved" / f"{name}.json").read_bytes())
    again = json.loads(opened(f"saved/{name}.json").to_json())
    assert again | {key: saved[key] for key in ("mcde", "version")} == saved


def test_every_class_of_the_release_has_a_pickle():
    things = [opened(f"pickles/{name}.pickle") for name in PICKLES]
    things += opened("pickles/exceptions.pickle").values()
    now = surface.exported()
    released = [now[name] for name in records.read("api.json") if name not in surface.UNEXPORTED]
    classes = {thing for thing in released if isinstance(thing, type)}
    assert classes - set(map(type, things)) == {mcde.Copula}  # which is abstract
