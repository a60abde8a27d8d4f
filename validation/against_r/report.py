"""The outcomes of a run as Markdown."""

import re

import pandas as pd

from mcde_rpy2._verdicts import AGREE, DIFFER, NOT_CHECKED, R_IS_WRONG
from validation.against_r import simulation
from validation.against_r.check import Outcome
from validation.against_r.copulas import families
from validation.reporting import markdown

_LISTS = {
    DIFFER: "Failures",
    R_IS_WRONG: "Where R is wrong",
    NOT_CHECKED: "Not checked",
}


def report(outcomes: list[Outcome], source: str) -> str:
    """``source`` is the sentence that says where R's answers came from."""
    table = pd.DataFrame(
        {"section": check.section, "case": check.case, "difference": abs(row.difference)}
        | row._asdict()
        for check, _, rows in outcomes
        for row in rows
    )
    is_test = table.section == simulation.SECTION
    parts = ["# mcde against R", source]
    if not is_test.all():
        parts += ["## Values and fits", markdown(_summary(table[~is_test]), ".1g")]
        parts += ["The last two columns are the largest among the numbers that agree."]
    if is_test.any():
        parts += ["## Simulation", *_tests(table[is_test])]
    for verdict, heading in _LISTS.items():
        if (table.verdict == verdict).any():
            parts += [f"## {heading}", markdown(_worst(table[table.verdict == verdict]), ".12g")]
    failures = (table.verdict == DIFFER).sum()
    word = "FAILED" if failures else "PASSED"
    parts += [
        f"**{word}**: {failures} of {len(table)} comparisons differ, in {len(outcomes)} cases."
    ]
    return "\n\n".join(parts)


def _kinds(table: pd.DataFrame) -> pd.Series:
    """The quantities, with the names of the parameters taken out."""
    kinds = (kind for family in families() for kind in family.template(2).parameters())
    names = re.compile(rf" ?\b({'|'.join(kind.symbol for kind in kinds)})(_\d+)*\b")
    return table.quantity.map(lambda quantity: names.sub("", quantity) or "estimate")


def _summary(table: pd.DataFrame) -> pd.DataFrame:
    lines = []
    for (section, kind), rows in table.groupby([table.section, _kinds(table)], sort=False):
        agreed = rows[rows.verdict == AGREE]
        lines.append(
            {"Section": section, "Quantity": kind}
            | {verdict: (rows.verdict == verdict).sum() for verdict in (AGREE, *_LISTS)}
            | {"Difference": agreed.difference.max()}
            | {"Share of tolerance": (agreed.difference / agreed.tolerance).max()}
        )
    return pd.DataFrame(lines)


def _tests(table: pd.DataFrame) -> list[str]:
    lines = [
        {
            "Test": test,
            "Cases": len(rows),
            "Rejected": (rows.verdict == DIFFER).sum(),
            "Smallest p": rows.mcde.min(),
            "Median p": rows.mcde.median(),
        }
        for test, rows in table.groupby("quantity", sort=False)
    ]
    level = (
        f"A test rejects below p = {simulation.LEVEL:.2g}, which holds the level of these "
        f"{len(table)} tests together to {len(table) * simulation.LEVEL:.2%}."
    )
    return [markdown(pd.DataFrame(lines), ".2g"), level]


def _worst(table: pd.DataFrame) -> pd.DataFrame:
    """For each case and kind of quantity, the number of rows and the one that is furthest off."""
    table = table.assign(kind=_kinds(table), distance=table.difference.fillna(float("inf")))
    groups = table.groupby(["section", "case", "kind"], sort=False)
    worst = table.loc[groups.distance.idxmax()].assign(count=groups.size().to_numpy())
    columns = {"section": "Section", "case": "Case", "quantity": "Quantity", "count": "Count"}
    columns |= {"mcde": "mcde", "r": "R", "note": "Grounds"}
    return worst[list(columns)].rename(columns=columns)
