"""The axes that a plot draws on."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.text import Text


def pyplot() -> Any:
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError("Plots need Matplotlib. Run: pip install matplotlib") from error
    return plt


def axes_or_new(ax: Axes | None) -> Axes:
    return pyplot().subplots(layout="constrained")[1] if ax is None else ax


def label_plainly(axis: Axis, text: str) -> None:
    axis.set_label_text(plain_text(axis.label, text).get_text())


def plain_text(label: Text, text: str) -> Text:
    """Show a user's text, which neither mathtext nor TeX may read."""
    text = "".join(each if each.isprintable() or each == "\n" else " " for each in text)
    if set(text) & set("#$%&<>\\^_{|}~"):
        label.set_usetex(False)
    # Escaped, rather than with parse_math off, which would outlast a new label from the user.
    is_parsed = label.get_parse_math() and not label.get_usetex()
    label.set_text(text.replace("$", r"\$") if is_parsed else text)
    return label
