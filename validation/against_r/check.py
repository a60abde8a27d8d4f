"""The unit of the suite: a question to R, and the comparison of its answer with mcde."""

import warnings
import zlib
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mcde import MCDEWarning
from mcde_rpy2 import RWarning
from mcde_rpy2._verdicts import DIFFER, Answer, Row


class Check(NamedTuple):
    """An answer holds the data of a fit too, so that a replay needs none of R's draws."""

    section: str
    family: str
    case: str
    ask: Callable[[], Answer]
    compare: Callable[[Answer], list[Row]]
    is_recorded: bool = True
    addition: str = ""  # names cases that were recorded apart from the others of their family

    @property
    def key(self) -> str:
        return f"{self.section}: {self.case}"

    @property
    def batch(self) -> str:
        """The cases whose recorded answers are from the same versions of R and its packages."""
        return f"{self.family} {self.addition}".strip()


class Outcome(NamedTuple):
    check: Check
    answer: Answer
    rows: list[Row]


def run(check: Check, recorded: dict[str, Answer] | None) -> Outcome:
    """Ask R, unless answers are ``recorded``. A check that breaks counts as a difference."""
    with warnings.catch_warnings():
        # Heavy ties, wrong families and R's overflows are what the cases are there for.
        warnings.simplefilter("ignore", MCDEWarning)
        warnings.simplefilter("ignore", RWarning)
        try:
            answer = check.ask() if recorded is None else recorded[check.key]
            return Outcome(check, answer, check.compare(answer))
        except Exception as error:
            return Outcome(check, {}, [Row("error", np.nan, np.nan, np.nan, DIFFER, repr(error))])


def seed_of(name: str) -> int:
    """A seed that nobody chose, and that stays when other cases come or go."""
    return zlib.crc32(name.encode()) >> 1
