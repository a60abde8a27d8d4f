"""Whatever was saved, read again."""

import os
from pathlib import Path
from typing import Any

from mcde.api._public import results_of
from mcde.api._results import CopulaResults
from mcde.estimation._fit import Fit
from mcde.joint import _saving as joints
from mcde.joint._joint import Joint, joint_of
from mcde.saving._reading import Formats, read_saved
from mcde.vines import _saving as vines
from mcde.vines._estimators import VineFit
from mcde.vines._results import vine_results

_FORMATS: Formats = {
    joints.FORMAT: (joints.VERSION, joints.read_state),
    vines.FORMAT: (vines.VERSION, vines.read_vine),
}


def load(path: str | os.PathLike[str]) -> Any:
    """Read what `CopulaResults.save` or `Joint.save` wrote, in this or any earlier release.

    Reading runs no code from the file. A truncated, foreign or newer file is a ValueError.

    Parameters
    ----------
    path : str or path-like
        The JSON file.

    Returns
    -------
    CopulaResults or Joint
        Whichever was saved.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> results = mcde.PseudoMLE(data, "gumbel").fit()
    >>> results.save("fit.json")
    >>> mcde.load("fit.json").copula == results.copula
    True
    """
    content = Path(path).expanduser().read_bytes()
    return _read(content, f"The file {os.fspath(path)!r}")


def from_json(text: str) -> Any:
    """Read a result or a `Joint` from the text that ``to_json`` gave, as `load` reads a file.

    Parameters
    ----------
    text : str
        The JSON text.

    Returns
    -------
    CopulaResults or Joint
        Whichever was written.

    Examples
    --------
    >>> import mcde
    >>> data = mcde.Gumbel(2.0).rvs(500, rng=0)
    >>> results = mcde.PseudoMLE(data, "gumbel").fit()
    >>> mcde.from_json(results.to_json()).copula == results.copula
    True
    """
    if not isinstance(text, str):
        raise TypeError(f"text must be a string; got {type(text).__name__}. Use load for a file.")
    return _read(text.encode(errors="replace"), "The text")


def _read(content: bytes, source: str) -> CopulaResults | Joint:
    found = read_saved(content, source, _FORMATS)
    if isinstance(found, VineFit):
        return vine_results(found)
    return results_of(found) if isinstance(found, Fit) else joint_of(found)
