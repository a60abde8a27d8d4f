"""Draw the figures of docs/plots.md by running its examples."""

import re
import sys
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

from validation.images import save

DOCS = Path(__file__).parents[1] / "docs"


def main(folder: Path = DOCS / "figures") -> None:
    names: dict[str, Any] = {}
    page = (DOCS / "plots.md").read_text(encoding="utf-8")
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, names)
    save(names["figure"], folder / "plots.png")
    save(names["grid"][0, 0].figure, folder / "plots-pairs.png")
    plt.close("all")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
