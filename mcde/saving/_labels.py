"""Row labels as JSON. A label of a type that is not provided for is kept as its text."""

import datetime
import math
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd

from mcde.saving._fields import field, list_of

_MOST_RANGES = 32  # among the levels of an index; each takes a few bytes to ask for a whole column


def write_index(index: pd.Index) -> dict[str, Any]:
    if isinstance(index, pd.MultiIndex):
        levels = [write_index(index.get_level_values(i)) for i in range(index.nlevels)]
        return {"kind": "levels", "levels": levels}
    return {"name": _write_label(index.name), **_write_values(index)}


def read_index(record: dict[str, Any], size: int) -> pd.Index:
    if record["kind"] != "levels":
        return _read_level(record, size)
    levels = field(record, "levels", list)
    if sum(level["kind"] == "range" for level in levels) > _MOST_RANGES:
        raise ValueError("its row labels have too many levels.")
    return pd.MultiIndex.from_arrays([_read_level(level, size) for level in levels])


def _read_level(record: dict[str, Any], size: int) -> pd.Index:
    index = _read_values(record)
    if len(index) != size:  # a range takes no memory until it is used
        raise ValueError(f"it does not hold the labels of {size} rows.")
    index.name = _read_label(record["name"])
    return index


def _write_values(index: pd.Index) -> dict[str, Any]:
    if isinstance(index, pd.RangeIndex):
        return {"kind": "range", "values": [index.start, index.stop, index.step]}
    if isinstance(index, pd.PeriodIndex):
        return {"kind": "periods", "frequency": index.freqstr, "values": index.asi8.tolist()}
    if isinstance(index, pd.TimedeltaIndex):
        return {"kind": "durations", "unit": index.unit, "values": index.asi8.tolist()}
    if isinstance(index, pd.DatetimeIndex):
        zone, ticks = _write_zone(index.tz), index.asi8.tolist()
        return {"kind": "times", "unit": index.unit, "zone": zone, "values": ticks}
    return {"kind": "labels", "values": [_write_label(label) for label in index.tolist()]}


def _read_values(record: dict[str, Any]) -> pd.Index:
    kind = record["kind"]
    if kind == "labels":
        labels = [_read_label(label) for label in field(record, "values", list)]
        # pandas would turn every number of a mixed list into a float or a complex one.
        is_mixed = len({int, float, complex} & set(map(type, labels))) > 1
        return pd.Index(labels, dtype=object if is_mixed else None, tupleize_cols=False)
    ticks = np.array(list_of(record, "values", int), dtype=np.int64)
    if kind == "range":
        start, stop, step = ticks.tolist()
        return pd.RangeIndex(start, stop, step)
    if kind == "periods":
        return pd.PeriodIndex.from_ordinals(ticks, freq=field(record, "frequency", str))
    if kind not in ("durations", "times"):
        raise KeyError("kind")
    if record["unit"] not in ("s", "ms", "us", "ns"):
        raise KeyError("unit")
    if kind == "durations":
        return pd.TimedeltaIndex(ticks.view(f"m8[{record['unit']}]"))
    times, zone = pd.DatetimeIndex(ticks.view(f"M8[{record['unit']}]")), record["zone"]
    return times if zone is None else times.tz_localize("UTC").tz_convert(_read_zone(zone))


def _read_zone(zone: str | float) -> Any:
    if not isinstance(zone, str):
        return datetime.timezone(datetime.timedelta(seconds=zone))
    if zone.startswith("dateutil/"):  # pandas would open the rest as a path
        raise KeyError("zone")
    return pd.DatetimeTZDtype(tz=zone).tz


def _write_zone(zone: Any) -> str | float | None:
    """The name of a time zone, or else its offset in seconds; a nameless one becomes UTC."""
    if zone is None:
        return None
    return _zone_name(zone) or (zone.utcoffset(None) or datetime.timedelta()).total_seconds()


def _zone_name(zone: Any) -> str | None:
    return getattr(zone, "key", None) or getattr(zone, "zone", None)


def _write_label(label: Any) -> Any:
    if isinstance(label, np.datetime64 | np.timedelta64):
        label = pd.Timestamp(label) if isinstance(label, np.datetime64) else pd.Timedelta(label)
    elif isinstance(label, np.number | np.bool_):
        label = label.item()
    if isinstance(label, tuple):
        return [_write_label(part) for part in label]
    if pd.isna(label) is True:
        return None
    if isinstance(label, str | int) or (isinstance(label, float) and math.isfinite(label)):
        return label
    if isinstance(label, datetime.datetime | datetime.time):
        kind = "time" if isinstance(label, datetime.datetime) else "time_of_day"
        zone = _zone_name(label.tzinfo)
        return {kind: label.isoformat()} | ({"zone": zone} if zone else {})
    for kind, (own_type, write, _) in _TAGGED.items():
        if isinstance(label, own_type):
            return {kind: write(label)}
    return str(label)


def _read_label(label: Any) -> Any:
    if isinstance(label, list):
        return tuple(map(_read_label, label))
    if not isinstance(label, dict):
        return label
    zone = _read_zone(label["zone"]) if "zone" in label else None
    if "time" in label:
        time = pd.Timestamp(field(label, "time", str))
        return time if zone is None else time.tz_convert(zone)
    if "time_of_day" in label:
        clock = datetime.time.fromisoformat(label["time_of_day"])
        return clock if zone is None else clock.replace(tzinfo=zone)
    ((kind, value),) = label.items()
    return _TAGGED[kind][2](value)


def _write_duration(duration: datetime.timedelta) -> list[int]:
    nanoseconds = getattr(duration, "nanoseconds", 0)
    return [duration.days, duration.seconds, duration.microseconds, nanoseconds]


def _read_duration(parts: list[int]) -> datetime.timedelta:
    days, seconds, microseconds, nanoseconds = parts
    duration = datetime.timedelta(days, seconds, microseconds)
    if abs(days) > 10**8:  # beyond the reach of pandas
        return duration
    return (
        pd.Timedelta(duration) + pd.Timedelta(nanoseconds)
        if nanoseconds
        else pd.Timedelta(duration)
    )


def _read_period(parts: list[Any]) -> pd.Period:
    ordinal, frequency = parts
    return pd.Period(ordinal=operator.index(ordinal), freq=str(frequency))


def _read_decimal(text: str) -> Decimal:
    number = Decimal(str(text))
    if number.is_nan():  # a missing label is null
        raise KeyError("decimal")
    return number


# For each tag: the type, and how a label of it is written and read.
_TAGGED: dict[str, tuple[type, Callable[[Any], Any], Callable[[Any], Any]]] = {
    "date": (datetime.date, datetime.date.isoformat, datetime.date.fromisoformat),
    "duration": (datetime.timedelta, _write_duration, _read_duration),
    "period": (pd.Period, lambda period: [period.ordinal, period.freqstr], _read_period),
    "float": (float, str, float),
    "complex": (complex, str, complex),
    "decimal": (Decimal, str, _read_decimal),
    "fraction": (Fraction, Fraction.as_integer_ratio, lambda pair: Fraction(pair[0], pair[1])),
}
