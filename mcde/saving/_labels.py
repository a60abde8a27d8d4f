"""Row labels as JSON. A label of a type that is not provided for is kept as its text."""

import datetime
from typing import Any

import numpy as np
import pandas as pd


def write_index(index: pd.Index) -> dict[str, Any]:
    if isinstance(index, pd.MultiIndex):
        levels = [write_index(index.get_level_values(i)) for i in range(index.nlevels)]
        return {"kind": "levels", "levels": levels}
    return {"name": _write_label(index.name), **_write_values(index)}


def read_index(record: dict[str, Any]) -> pd.Index:
    if record["kind"] == "levels":
        return pd.MultiIndex.from_arrays([read_index(level) for level in record["levels"]])
    index = _read_values(record)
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
    kind, values = record["kind"], record["values"]
    if kind == "range":
        return pd.RangeIndex(*values)
    if kind == "labels":
        return pd.Index([_read_label(label) for label in values], tupleize_cols=False)
    ticks = np.array(values, dtype=np.int64)
    if kind == "periods":
        return pd.PeriodIndex.from_ordinals(ticks, freq=record["frequency"])
    if kind == "durations":
        return pd.TimedeltaIndex(ticks.view(f"m8[{record['unit']}]"))
    times, zone = pd.DatetimeIndex(ticks.view(f"M8[{record['unit']}]")), record["zone"]
    if zone is None:
        return times
    if not isinstance(zone, str):
        zone = datetime.timezone(datetime.timedelta(seconds=zone))
    return times.tz_localize("UTC").tz_convert(zone)


def _write_zone(zone: Any) -> str | float | None:
    """The name of a time zone, or else its offset in seconds; a nameless one becomes UTC."""
    if zone is None:
        return None
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    return name or (zone.utcoffset(None) or datetime.timedelta()).total_seconds()


def _write_label(label: Any) -> Any:
    if isinstance(label, np.number | np.bool_):
        label = label.item()
    if isinstance(label, tuple):
        return [_write_label(part) for part in label]
    if pd.isna(label) is True:
        return None
    if isinstance(label, str | int) or (isinstance(label, float) and np.isfinite(label)):
        return label
    if isinstance(label, datetime.date):
        return {"time" if isinstance(label, datetime.datetime) else "date": label.isoformat()}
    return str(label)


def _read_label(label: Any) -> Any:
    if isinstance(label, list):
        return tuple(map(_read_label, label))
    if not isinstance(label, dict):
        return label
    if "time" in label:
        return pd.Timestamp(label["time"])
    return datetime.date.fromisoformat(label["date"])
