"""Record a release: its names, its numbers, and files that it writes.

Copy this folder into a checkout of the release, install the lowest dependency versions of its
pyproject.toml and Matplotlib, as `make test-lowest` does, and run there:

    PYTHONPATH=r_bridge .venv-lowest/bin/python -m tests.release.record

Then copy records/<version> back. The lowest versions matter, because a pickle from a newer NumPy
or pandas may not open under an older one. Records are never rewritten, and this refuses to.
"""

import pickle
import platform
from importlib.metadata import version

import mcde
from tests.release import cases, records, stored, surface
from tests.release.comparison import outcome, plain, quietly

_LIBRARIES = ["matplotlib", "numba", "numpy", "pandas", "scipy", "statsmodels"]


def record_files(folder, suffix, makers, dump):
    record = {}
    for name, make in makers.items():
        thing = quietly(make)
        # First, because reading an object fills its caches.
        records.create(f"{folder}/{name}{suffix}", dump(thing))
        record[name] = {
            part.__name__: plain(quietly(part, thing)) for part in (stored.contents, stored.uses)
        }
    records.write(f"{folder}.json", record)


def main():
    print("Recording", mcde.__version__, "from", mcde.__file__)
    versions = {name: version(name) for name in _LIBRARIES}
    records.write("versions.json", {"python": platform.python_version()} | versions)
    names = [*surface.exported(), *surface.UNEXPORTED]
    records.write("api.json", {name: surface.describe(name) for name in names})
    outcomes = {name: outcome(cases.run, name) for name in cases.CASES}
    for part in ("values", "warnings"):
        records.write(f"{part}.json", {name: found[part] for name, found in outcomes.items()})
    record_files("pickles", ".pickle", stored.PICKLED, pickle.dumps)
    record_files("saved", ".json", stored.SAVED, lambda results: results.to_json().encode())


if __name__ == "__main__":
    main()
