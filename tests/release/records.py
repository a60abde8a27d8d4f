"""Where the records are, and how they are read and written."""

import json
from pathlib import Path

import mcde

ROOT = Path(__file__).with_name("records")
RELEASE = ROOT / "0.1.1"


def read(name):
    return json.loads((RELEASE / name).read_bytes())


def create(name, content):
    """Write a file for the release that is imported. One that exists is never replaced."""
    path = ROOT / mcde.__version__ / name
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(content)


def write(name, record):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    create(name, ("{\n" + ",\n".join(lines) + "\n}\n").encode())
