"""The gallery: each vignette is run, and becomes a page with its output and its figures."""

import contextlib
import io
import re
import warnings
from pathlib import Path

import matplotlib.pyplot as plt


def write_page(script: Path, folder: Path) -> str:
    """Draw the figures of a script of ``# %%`` cells into ``folder``, and return its Markdown."""
    source, parts, names = script.read_text("utf-8"), [], {"__file__": str(script)}
    figures: list[str] = []

    def show() -> None:
        figures.append(f"{script.stem}-{len(figures) + 1}.png")
        plt.savefig(folder / figures[-1], dpi=110)
        plt.close("all")

    plt.switch_backend("agg")
    plt.show = show
    for cell in re.finditer(r"^# %%(.*)\n((?:(?!# %%).*\n)*)", source, re.M):
        if "markdown" in cell[1]:
            parts.append(re.sub(r"^# ?", "", cell[2], flags=re.M))
            continue
        before = len(figures)
        lines_above = "\n" * source.count("\n", 0, cell.start(2))  # for tracebacks
        with contextlib.redirect_stdout(io.StringIO()) as output, warnings.catch_warnings():
            warnings.simplefilter("error")
            exec(compile(lines_above + cell[2], script, "exec"), names)
        code = re.sub(r"^assert .*\n", "", cell[2], flags=re.M)  # they check what the text says
        parts.append(f"```python\n{code.strip()}\n```")
        if output.getvalue():
            parts.append(f"```text\n{output.getvalue().rstrip()}\n```")
        parts += [f"![The figure that the code above draws]({name})" for name in figures[before:]]
    if not figures:
        raise ValueError(f"{script} shows no figure.")
    return "\n\n".join([*parts, f"[Download the script]({script.name})\n"])


def as_cards(table_page: str) -> str:
    """The index of the vignettes, with a card in place of each row of its table."""
    rows = re.findall(r"^\| \[(.*?)\]\((\w+)\.py\) \| (.*?) \|$", table_page, re.M)
    cards = [
        f"- [![]({name}-1.png)]({name}.md) [{title}]({name}.md) {about}"
        for title, name, about in rows
    ]
    gallery = "\n".join(["```{container} gallery", *cards, "```\n"])
    return re.sub(r"(^\|.*\n)+", lambda _: gallery, table_page, count=1, flags=re.M)
