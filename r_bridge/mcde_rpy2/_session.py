"""Starting R, and calling it so that its errors and warnings arrive as Python's."""

import os
import shlex
import sys
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from importlib.util import find_spec
from typing import Any

import numpy as np

from mcde._warnings import warn
from mcde_rpy2._installation import r_version, rpy2_requirement
from mcde_rpy2._linking import find_clash, is_rpy2_linked_to_another_r

_SOURCES = ("session.R", "copulas.R", "vinecopula.R", "estimators.R")
_LOCK = threading.RLock()  # R has one thread


class RUnavailableError(RuntimeError):
    """R, rpy2 or an R package is missing or cannot be loaded. The message gives the fix.

    Examples
    --------
    >>> import mcde_rpy2
    >>> try:
    ...     versions = mcde_rpy2.versions()
    ... except mcde_rpy2.RUnavailableError:
    ...     versions = {}  # go on without R
    """


class RError(RuntimeError):
    """An error that R raised, with R's own text.

    Examples
    --------
    >>> import mcde
    >>> import mcde_rpy2
    >>> mcde_rpy2.p_copula(mcde.StudentT(0.5, df=4.5), [0.5, 0.5])
    Traceback (most recent call last):
    mcde_rpy2._session.RError: ...
    """


class RWarning(UserWarning):
    """A warning that R gave, with R's own text.

    Examples
    --------
    >>> import warnings
    >>> import mcde_rpy2
    >>> warnings.simplefilter("ignore", mcde_rpy2.RWarning)
    """


def versions() -> dict[str, str | None]:
    """Start R and give the versions of R, copula and mvtnorm; None for a missing package.

    Examples
    --------
    >>> import mcde_rpy2
    >>> list(mcde_rpy2.versions())
    ['R', 'copula', 'mvtnorm']
    """
    return {name: text and text[0] for name, text in call("versions").items()}


def call(name: str, *args: Any, quiet: bool = False) -> Any:
    """Call a function of this package's R files. ``quiet`` drops R's warnings."""
    with _LOCK:
        functions = _functions()
        outcome = _to_python(functions["guarded"](functions[name], *map(_to_r, args)))
    if outcome["missing"]:
        package = outcome["missing"][0]
        raise RUnavailableError(
            f'R cannot load its package {package}. Run install.packages("{package}") in R, or '
            f"set R_LIBS to the library that holds it. R said: {outcome['error'][0]}"
        )
    if outcome["error"]:
        raise RError(outcome["error"][0])
    for message in [] if quiet else outcome["warnings"]:
        warn(message, RWarning, "mcde_rpy2")
    return outcome["value"]


def evaluate(code: str, *args: Any) -> Any:
    """Call the R function that ``code`` defines, which sees those of this package."""
    return call("evaluate", code, *args)


@cache
def _functions() -> Any:
    """An R environment with this package's functions, which leaves R's workspace alone."""
    base = _start().baseenv
    functions = base["new.env"](parent=base)
    for name in _SOURCES:
        code = files(__package__).joinpath(name).read_text(encoding="utf-8")
        base["eval"](base["parse"](text=code), functions)
    return functions


def _start() -> Any:
    if "rpycall" in sys.builtin_module_names or "rpycall" in sys.modules:
        raise RUnavailableError(
            "This Python runs inside R, through reticulate, where loading rpy2 can crash R. "
            "Call the package copula from R itself, or use mcde_rpy2 from a Python of its own."
        )
    version = r_version()
    if version is None:
        raise RUnavailableError(
            "R was not found. Install it (on Debian: apt-get install r-base-dev) and put it on "
            "PATH. If R_HOME is set, it must be the folder that `R RHOME` prints."
        )
    install = f'python -m pip install "{rpy2_requirement(version)}"'
    if find_spec("rpy2") is None:
        raise RUnavailableError(f"rpy2 is not installed. For this R, run: {install}")
    if clash := find_clash():
        raise RUnavailableError(
            f"R needs a newer {clash.own.name} ({clash.version}) than {clash.loaded}, which this "
            "Python has loaded already, as NumPy does on import. Start Python with R's own copy: "
            f"LD_PRELOAD={shlex.quote(clash.preload)} python ..."
        )
    try:
        # rpy2 exports R's library path, with which a child Python can load the wrong libpython.
        with warnings.catch_warnings(), _keeping("LD_LIBRARY_PATH"), _keeping("RPY2_CFFI_MODE"):
            if is_rpy2_linked_to_another_r():
                # Mixing two Rs ends the process. In this mode rpy2 opens the one in use.
                os.environ["RPY2_CFFI_MODE"] = "ABI"
            # Where warnings are errors, rpy2's remarks on the environment would stop it half-way.
            warnings.simplefilter("ignore")
            from rpy2 import rinterface, robjects  # noqa: F401 (robjects starts R)
    except Exception as error:  # a mismatch shows as cffi's error or an AttributeError
        raise RUnavailableError(
            f"The installed rpy2 does not work with R {version[0]}.{version[1]} ({error}). Run: "
            f"python -m pip uninstall -y rpy2 rpy2-rinterface rpy2-robjects && {install}"
        ) from error
    return rinterface


@contextmanager
def _keeping(variable: str) -> Iterator[None]:
    before = os.environ.get(variable)
    try:
        yield
    finally:
        os.environ.pop(variable, None)
        if before is not None:
            os.environ[variable] = before


def _to_r(value: Any) -> Any:
    from rpy2 import rinterface as r

    if value is None:
        return r.NULL
    if isinstance(value, r.Sexp):
        return value
    if isinstance(value, Mapping):
        return r.baseenv["list"](**{key: _to_r(item) for key, item in value.items()})
    array = np.asarray(value)
    flat = array.ravel(order="F")
    if array.dtype.kind == "U":
        return r.StrSexpVector(flat.tolist())
    if array.dtype.kind == "b":
        return r.BoolSexpVector(flat.tolist())
    vector = r.FloatSexpVector.from_memoryview(flat.astype(float).data)
    if array.ndim > 1:
        vector.do_slot_assign("dim", r.IntSexpVector(array.shape))
    return vector


def _to_python(value: Any) -> Any:
    """A plain list as a dict, text as a list, numbers as an array of floats with NaN for NA."""
    from rpy2 import rinterface as r

    if value.typeof == r.RTYPES.NILSXP:
        return None
    if value.typeof == r.RTYPES.VECSXP and "class" not in value.list_attrs():
        return dict(zip(r.baseenv["names"](value), map(_to_python, value), strict=True))
    if value.typeof == r.RTYPES.STRSXP:
        return list(value)
    if value.typeof in (r.RTYPES.REALSXP, r.RTYPES.INTSXP, r.RTYPES.LGLSXP):
        numbers = r.baseenv["as.double"](value)
        array = np.array(numbers.memoryview() if len(numbers) else [])
        array[np.isnan(array)] = np.nan  # R's NA is a signalling NaN, on which NumPy warns
        shape = tuple(value.do_slot("dim")) if "dim" in value.list_attrs() else -1
        return array.reshape(shape, order="F")
    return value
