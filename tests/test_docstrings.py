"""Every public name is documented, and its examples run and print what they show.

A warning fails an example, as it fails any test: see ``filterwarnings`` in pyproject.toml.
"""

import doctest
import importlib
import inspect
import os
import pkgutil
import re
from functools import cached_property
from pathlib import Path
from typing import Any

import pytest
from numpydoc.docscrape import NumpyDocString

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


PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in PACKAGES
    for name in package.__all__
    if not name.startswith("_")
}


def skip_for_want_of_r(output):
    """`make test-live` sets MCDE_REQUIRE_COPULA, and so runs every example."""
    if "RUnavailableError" in output and not os.environ.get("MCDE_REQUIRE_COPULA"):
        pytest.skip("R lacks what this example needs. `make test-live` uses an R that has it.")


class Runner(doctest.DocTestRunner):
    def report_unexpected_exception(self, out, test, example, exc_info):
        skip_for_want_of_r(repr(exc_info[1]))
        super().report_unexpected_exception(out, test, example, exc_info)

    def report_failure(self, out, test, example, got):
        skip_for_want_of_r(got)
        super().report_failure(out, test, example, got)


@pytest.mark.parametrize("docstring", DOCSTRINGS, ids=lambda docstring: docstring.name)
def test_examples_run_without_a_warning(docstring, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    report = []
    outcome = Runner(verbose=False, optionflags=doctest.ELLIPSIS).run(docstring, out=report.append)
    assert not outcome.failed, "".join(report)


def test_every_example_in_the_source_is_found():
    files = [file for package in PACKAGES for file in Path(package.__file__).parent.rglob("*.py")]
    written = sum(len(re.findall(r"^ *>>> ", file.read_text("utf-8"), re.M)) for file in files)
    assert sum(len(docstring.examples) for docstring in DOCSTRINGS) == written > 0


def arguments(function):
    return [name for name in inspect.signature(function).parameters if name not in ("self", "cls")]


def listed(thing, section):
    entries = NumpyDocString(inspect.getdoc(thing) or "")[section]
    return {name.strip("* ") for entry in entries for name in entry.name.split(",")}


def is_made_by_users(thing):
    """Results and warnings are made by the package, so their constructors are not documented."""
    if not inspect.isclass(thing):
        return True
    return not (issubclass(thing, BaseException) or inspect.isabstract(thing) or thing in RETURNED)


def members(kind):
    found = {name: inspect.getattr_static(kind, name) for name in dir(kind) if name[0] != "_"}
    found = {name: getattr(each, "__func__", each) for name, each in found.items()}
    return {
        name: each
        for name, each in found.items()
        if inspect.isfunction(each) or isinstance(each, property | cached_property)
    }


def functions(thing):
    """Itself, or the methods and the properties of a class."""
    if not inspect.isclass(thing):
        return [thing]
    return [getattr(each, "fget", getattr(each, "func", each)) for each in members(thing).values()]


def returned(function):
    """The package's classes that the annotation of the result names."""
    function = inspect.unwrap(function)
    annotation = function.__annotations__.get("return", "")
    names = re.findall(r"\w+", str(annotation))
    found = [function.__globals__.get(name) for name in names]
    return {each for each in found if inspect.isclass(each) and each.__module__.startswith("mcde")}


RETURNED = {
    kind for thing in PUBLIC.values() for each in functions(thing) for kind in returned(each)
} | {mcde.ReweightedModel}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_its_parameters_and_an_example(name):
    thing = PUBLIC[name]
    assert ">>> " in thing.__doc__
    if is_made_by_users(thing) or listed(thing, "Parameters"):
        assert listed(thing, "Parameters") == set(arguments(thing))


@pytest.mark.parametrize("name", [name for name in PUBLIC if inspect.isclass(PUBLIC[name])])
def test_a_method_lists_or_names_each_of_its_parameters(name):
    for member, each in members(PUBLIC[name]).items():
        text = inspect.getdoc(getattr(PUBLIC[name], member))
        assert text, member
        if inspect.isfunction(each):
            named = listed(each, "Parameters") | set(re.findall(r"``(\w+)", text))
            assert set(arguments(each)) <= named, member


def test_every_returned_type_is_exported():
    assert mcde.TailDependence in RETURNED and set(PUBLIC.values()) >= RETURNED


@pytest.mark.parametrize("name", PUBLIC)
def test_data_and_family_have_real_types(name):
    thing = PUBLIC[name]
    for function in [*functions(thing), thing.__init__]:
        annotations = getattr(function, "__annotations__", {})
        for argument in {"data", "family", "families"} & annotations.keys():
            assert annotations[argument] not in (Any, "Any"), (function, argument)
