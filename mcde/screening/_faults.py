"""What the screen finds, and the warnings that it makes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from mcde._warnings import DataWarning, Finding

_MOST_NAMES = 6


class Fault(NamedTuple):
    kind: str
    column: str  # empty for a fault of whole rows
    rows: int  # how many it touches
    message: str
    # What to say of several columns with this same fault, after their names.
    shared: str = ""


def as_findings(faults: Iterable[Fault]) -> tuple[Finding, ...]:
    """One finding for all the columns that share a fault."""
    groups: dict[str, list[Fault]] = {}
    for fault in faults:
        groups.setdefault(fault.shared or fault.message, []).append(fault)
    return tuple(Finding(_message(group), DataWarning) for group in groups.values())


def _message(group: Sequence[Fault]) -> str:
    if len(group) == 1:
        return group[0].message
    names = [repr(fault.column) for fault in group]
    if len(names) > _MOST_NAMES:
        names[_MOST_NAMES - 1 :] = [f"{len(names) - _MOST_NAMES + 1} more (see mcde.check_data)"]
    return f"Columns {', '.join(names[:-1])} and {names[-1]} {group[0].shared}"
