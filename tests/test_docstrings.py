"""The examples in the docstrings run as they stand, and print what they show.

A warning fails an example, as it fails any test: see ``filterwarnings`` in pyproject.toml.
"""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import mcde
import mcde_rpy2

PACKAGES = [mcde, mcde_rpy2]


def modules_of(package):
    found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    return [package, *(importlib.import_module(module.name) for module in found)]


# An example gets none of its module's names, since a reader who copies it has none.
DOCSTRINGS = [
    docstring
    for package in PACKAGES
    for module in modules_of(package)
    for docstring in doctest.DocTestFinder().find(module, globs={})
    if docstring.examples
]


class Runner(doctest.DocTestRunner):
    def report_unexpected_exception(self, out, test, example, exc_info):
        if isinstance(exc_info[1], mcde_rpy2.RUnavailableError):
            pytest.skip(str(exc_info[1]))
        super().report_unexpected_exception(out, test, example, exc_info)


@pytest.mark.parametrize("docstring", DOCSTRINGS, ids=lambda docstring: docstring.name)
def test_examples_run_without_a_warning(docstring, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    report = []
    outcome = Runner(verbose=False).run(docstring, out=report.append)
    assert not outcome.failed, "".join(report)


def test_every_example_in_the_source_is_found():
    files = [file for package in PACKAGES for file in Path(package.__file__).parent.rglob("*.py")]
    written = sum(len(re.findall(r"^ *>>> ", file.read_text("utf-8"), re.M)) for file in files)
    assert sum(len(docstring.examples) for docstring in DOCSTRINGS) == written > 0
