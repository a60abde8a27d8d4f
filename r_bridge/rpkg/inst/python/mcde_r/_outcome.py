"""Errors and warnings as data, for R to signal as its own conditions."""

import warnings
from collections.abc import Callable
from typing import Any

import mcde


def outcome(work: Callable[..., Any], *arguments: Any) -> dict[str, Any]:
    """The value or the error of ``work``, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", mcde.MCDEWarning)
        try:
            reply = {"value": work(*arguments)}
        except Exception as error:
            if _stems_from_interrupt(error):  # Numba wraps one in a SystemError
                raise KeyboardInterrupt from None
            reply = {"error": _condition(error)}
    return reply | {"warnings": tuple(_condition(warning.message) for warning in caught)}


def _condition(trouble: Exception | str) -> dict[str, str]:
    kind = type(trouble).__name__
    return {"kind": kind, "message": str(trouble) or kind}


def _stems_from_interrupt(error: BaseException | None) -> bool:
    return error is not None and (
        isinstance(error, KeyboardInterrupt) or _stems_from_interrupt(error.__cause__)
    )
