"""Numbers such as -999 that stand for a missing value.

A code is a customary number that also stands apart from the rest of its column. Neither is enough:
a real cap may be 999, and a real extreme may lie far out. Zero is never taken for a code.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mcde._types import Floats
from mcde._warnings import Finding
from mcde.screening._faults import Fault
from mcde.screening._levels import Levels


def _customary() -> dict[float, bool]:
    """Each number that serves as a code, and whether it seldom serves as anything else."""
    nines = [10.0**digits - 1 for digits in range(2, 16)]
    plain = [999.9, 999.99, 999.999, 9999.9, 9999.99, 99999.9, 99999.99, 999999.9, *nines[1:]]
    plain += [999.25, 32767, 2**31 - 1, 9.96921e36, 3.4028235e38]
    plain += [10.0**power for power in range(15, 39)]
    doubtful = [whole - less for whole in nines[:6] for less in (0, 1, 2, 3)]
    doubtful += [whole / 9 * digit for whole in nines[:6] for digit in (6, 7, 8)]
    doubtful += [7, 8, 9, 9.9, 9.99, 9.999, 99.9, 99.99, 99.999, 1e9, 1e10, 1e12]
    codes = {sign * value: False for value in doubtful for sign in (1, -1)}
    codes |= dict.fromkeys([-1, -200, 255, *(-(10.0**power) for power in range(2, 9))], False)
    codes |= {sign * value: True for value in plain for sign in (1, -1)}
    codes |= dict.fromkeys([-99, -99.9, -99.99, -32768, 65535, -(2**31), 2**32 - 1], True)
    return dict(sorted((codes | {2.0**63: True, -(2.0**63): True}).items()))


_CUSTOMARY = _customary()
_CODES, _IS_PLAIN = np.array(list(_CUSTOMARY)), np.array(list(_CUSTOMARY.values()))
_HUGE = 1e15  # every program has its own fill value out here
# Single precision moves a code that is no small integer.
_SLACK = np.where((_CODES % 1 != 0) | (abs(_CODES) >= _HUGE), 6e-8 * abs(_CODES), 0)
_LOWER, _UPPER = _CODES - _SLACK, _CODES + _SLACK
_ADVICE = (
    "which looks like a code for a missing value but is ranked as a real one. Replace it by NaN "
    "there, and pass missing='drop'."
)
_NEIGHBOURS = 10
_MOST_CODES = 4  # at one end of a column
_FEWEST_LEVELS = 5  # a shorter scale may be any numbers
_RARE = 0.01  # the chance that a whole number is among the real values


def code_faults(name: str, column: NDArray[Any], levels: Levels) -> Iterator[Fault]:
    for place in _places(levels):
        # As the column's own type prints it, so that replacing this number finds it.
        value, rows = levels.values[place], int(levels.counts[place])
        code = str(column[np.argmax(column.astype(float) == value)]).removesuffix(".0")
        message = f"Column {name!r} holds {code} in {rows:,} of {column.size:,} rows, {_ADVICE}"
        yield Fault("missing-value code", name, rows, message, f"hold {code}, {_ADVICE}")


def is_of_codes(finding: Finding) -> bool:
    return finding.message.endswith(_ADVICE)


def likely_code_places(levels: Levels) -> list[int]:
    """Which levels are codes, with those that are too uncertain for a warning."""
    suspects = _suspects(levels.values)
    odd = {place for place, plain in suspects.items() if _is_odd(levels, place, plain)}
    return sorted(odd.union(_certain(levels, suspects)))


def _places(levels: Levels) -> list[int]:
    """Which of the levels are codes."""
    return _certain(levels, _suspects(levels.values))


def _suspects(values: Floats) -> dict[int, bool]:
    """The places of the customary numbers, and whether each is a plain code."""
    starts = values.searchsorted(_LOWER)
    hits = (values.searchsorted(_UPPER, "right") > starts).nonzero()[0]
    suspects = dict(zip(starts[hits].tolist(), _IS_PLAIN[hits].tolist(), strict=True))
    for end in 0, values.size - 1:
        if abs(values[end]) >= _HUGE:
            suspects.setdefault(end, False)
    return suspects


def _certain(levels: Levels, suspects: dict[int, bool]) -> list[int]:
    values = levels.values
    if not suspects or values.size < 2:
        return []
    found = {place for place, plain in suspects.items() if _is_misplaced(levels, place, plain)}
    inward = range(values.size)
    for order in inward, inward[::-1]:
        if order[0] in suspects:
            found.update(_cut_off(levels, order, suspects))
    return sorted(found)


def _is_misplaced(levels: Levels, place: int, is_plain: bool) -> bool:
    """Whether it has a sign that the column lacks, or is far more common than its neighbours."""
    if not is_plain and place > 0:
        return False
    values, counts = levels
    value, is_last = values[place], place == values.size - 1
    is_only_negative = value < 0 and not is_last and values[place + 1] >= 0
    if is_only_negative and is_plain and place == 0:
        return True
    if is_last or counts[place] < 6 or not (is_plain or is_only_negative):
        return False  # at the top, a heap is a cap
    around = sorted(counts[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS + 1].tolist())
    if len(around) <= _NEIGHBOURS or counts[place] < 8 * around[len(around) // 2] - 2:
        return False
    return not _is_price(values, value)


def _is_odd(levels: Levels, place: int, is_plain: bool) -> bool:
    """Whether it is the only negative value, or a plain code that chance would seldom hit."""
    values, counts = levels
    if values.size < _FEWEST_LEVELS:
        return False
    value = values[place]
    if place == 0 and value < 0 <= values[1]:
        is_on_scale = value == -1 and values[1] == 0 and values[2] in (1, 2)
        return not is_on_scale and 4 * counts[0] <= counts.sum()
    if not is_plain or abs(value) >= _HUGE:  # a huge code is matched only roughly
        return False
    if place in (0, values.size - 1) and counts[place] > 1:
        return False  # at an end, a heap is a cap
    first, last = max(place - _NEIGHBOURS // 2, 0), min(place + _NEIGHBOURS // 2, values.size - 1)
    rows_a_unit = (counts[first : last + 1].sum() - counts[place]) / (values[last] - values[first])
    return rows_a_unit < _RARE and not _is_price(values, value)


def _is_price(values: Floats, value: float) -> bool:
    return bool(value > 0 and np.mean(np.floor(values) % 10 == 9) > 0.3)


def _cut_off(levels: Levels, order: range, suspects: dict[int, bool]) -> range:
    """The suspects at the start of ``order`` that a gap parts from the other levels."""
    if suspects.get(order[-1]) and len(order) > 2:  # a code at the other end is no neighbour
        order = order[:-1]
    run = 0
    while run < min(_MOST_CODES, len(order) - 1) and order[run] in suspects:
        run += 1
    places = order[: run + _NEIGHBOURS + 1]
    values, counts = (
        [levels.values.item(k) for k in places],
        [levels.counts.item(k) for k in places],
    )
    for depth in range(run, 0, -1):
        value, rows, is_plain = values[depth - 1], sum(counts[:depth]), suspects[order[depth - 1]]
        near = slice(depth, depth + _NEIGHBOURS + 1)
        if depth == len(order) - 1:  # one other level shows no tail
            if is_plain:
                return order[:depth]
            continue
        is_total_loss = value == -1 and values[depth] < 0  # among returns
        is_inward = (value > 0) == (value < values[depth])  # as 9 years among 12 to 20
        if is_total_loss or (abs(value) < 10 and (rows == 1 or is_inward)):
            continue
        # One value is seldom a plain code by chance, whereas several may be a cap.
        bar = 1e-4 if not is_plain else 0.05 if rows == 1 else 2e-3
        if _chance_of_gap(value, rows, values[near], counts[near]) < bar:
            return order[:depth]
    return order[:0]


def _chance_of_gap(value: float, rows: int, near: list[float], counts: list[int]) -> float:
    """The chance that a tail like that of the ``near`` levels has no row from them to ``value``.

    The tail is taken as a power law, which is exponential on the scale of logarithms.
    """
    span, steps = abs(near[0] - near[-1]), [abs(a - b) for a, b in pairwise(near)]
    step = max(steps) if len(steps) < _NEIGHBOURS else min(steps)  # a short scale may be uneven
    gap = abs(value - near[0]) - step
    if not (0 < span < math.inf and gap > step):
        return 1.0
    # Measured from zero if the tail leads away from it, and from no further than one span.
    is_outward = near[-1] * (value - near[0]) > 0
    origin = min(abs(near[-1]), span) if is_outward else span
    beyond = sum(counts[:-1])
    slope = math.log1p(beyond / rows) / math.log1p(span / origin)
    expected = rows * slope * math.log1p(gap / (origin + span))
    known = min(beyond, _NEIGHBOURS)  # the slope is itself uncertain
    return (1 + expected / known) ** -known
