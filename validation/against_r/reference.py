"""R's recorded answers: JSON with a line for each check, compressed."""

import gzip
import json
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mcde_rpy2._verdicts import Answer

PATH = Path(__file__).with_name("reference.json.gz")

Versions = dict[str, str | None]


class Reference(NamedTuple):
    versions: dict[str, Versions]  # by batch, so that a new one can be recorded with a newer R
    answers: dict[str, Answer]


def read(path: Path = PATH) -> Reference:
    content = json.loads(gzip.decompress(path.read_bytes()))
    answers = {
        key: {name: np.array(values, dtype=float) for name, values in answer.items()}
        for key, answer in content["answers"].items()
    }
    return Reference(content["versions"], answers)


def write(reference: Reference, path: Path = PATH) -> None:
    text = json.dumps(reference._asdict(), default=np.ndarray.tolist, separators=(",", ":"))
    # With no time stamp, the same answers make the same file.
    path.write_bytes(gzip.compress(text.replace("]},", "]},\n").encode(), mtime=0))
