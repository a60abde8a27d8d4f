"""The API reference: a page for each name in ``__all__``, and links to it from the prose."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx

import mcde
import mcde_rpy2

PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (mcde, mcde_rpy2)
    for name in package.__all__
    if not name.startswith("_")
}

# By the start of the module's name. The last takes whatever no other does.
_GROUPS = {
    "Choosing a model": ("mcde.selection", "mcde.vines"),
    "Estimators and results": ("mcde.api", "mcde._loading"),
    "Answers on the scale of the data": ("mcde.joint",),
    "Copulas": ("mcde.families", "mcde.empirical"),
    "Divergences and robustness": ("mcde.divergences", "mcde.robustness"),
    "Warnings": ("mcde._warnings",),
    "R from Python": ("mcde_rpy2",),
    "Other": ("",),
}


def pages() -> Iterator[tuple[str, str]]:
    """The name and the text of each page."""
    index = _heading("API", "=") + ".. currentmodule:: mcde\n\n"
    for group in _GROUPS:
        if names := [name for name, thing in PUBLIC.items() if _group(thing) == group]:
            index += _heading(group, "-") + ".. autosummary::\n   :toctree:\n   :nosignatures:\n\n"
            entries = sorted((name.removeprefix("mcde.") for name in names), key=str.lower)
            index += "".join(f"   {entry}\n" for entry in entries) + "\n"
    yield "index.rst", index
    for name, thing in PUBLIC.items():
        yield f"{name}.rst", _heading(name, "=") + _entry(name, thing)


def _heading(text: str, line: str) -> str:
    return f"{text}\n{line * len(text)}\n\n"


def _group(thing: Any) -> str:
    return next(name for name, modules in _GROUPS.items() if thing.__module__.startswith(modules))


def _entry(name: str, thing: Any) -> str:
    package, _, own = name.partition(".")
    text = f".. currentmodule:: {package}\n\n"
    if not inspect.isclass(thing):
        return f"{text}.. autofunction:: {own}\n"
    bases = [base for base in thing.__mro__[1:] if base in PUBLIC.values()]
    if bases:
        text += f"A kind of `{bases[0].__name__}`, whose members it has too.\n\n"
    text += f".. autoclass:: {own}\n"
    if issubclass(thing, BaseException | tuple):
        return text
    elsewhere = bases[0].__mro__ if bases else [object]
    inherited = ", ".join(base.__name__ for base in elsewhere)
    return f"{text}   :members:\n   :inherited-members: {inherited}\n"


def _signature(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, signature: str, result: str
) -> tuple[str, str] | None:
    """Hide the constructors that users do not call, and name the public type that a call gives."""
    if inspect.isclass(thing):
        return ("", "") if signature and "Parameters\n" not in (thing.__doc__ or "") else None
    returned = getattr(thing, "__annotations__", {}).get("return")
    returned = getattr(returned, "__name__", returned)
    return (signature, returned) if f"{name.partition('.')[0]}.{returned}" in PUBLIC else None


def _link_names(app: Sphinx, document: nodes.document) -> None:
    """Link code such as ``mcde.load(path)`` or ``PseudoMLE``, but no plain word such as ``fit``."""
    if app.env.docname.startswith(("api/", "r-package")):
        return
    for code in list(document.findall(nodes.literal)):
        name = re.sub(r"\(.*", "", code.astext())
        target = name if name in PUBLIC or re.fullmatch("[a-z]+", name) else f"mcde.{name}"
        is_free = not isinstance(code.parent, nodes.reference | pending_xref | nodes.title)
        if target in PUBLIC and is_free:
            link = pending_xref(refdomain="py", reftype="obj", reftarget=target)
            code.replace_self(link)
            link.append(code)


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", _signature)
    app.connect("doctree-read", _link_names)
