"""What `mcde.fit` says of its choices, as JSON."""

from typing import Any

import numpy as np

from mcde.estimation._account import Account, Check, Standing
from mcde.saving._fields import list_of


def write_account(account: Account) -> dict[str, Any]:
    checks = [
        [*each[:2], *(None if np.isnan(x) else x for x in each[2:])] for each in account.checks
    ]
    return {"remarks": account.remarks, "candidates": account.standings, "checks": checks}


def read_account(record: dict[str, Any]) -> Account:
    standings = (Standing(str(name), float(x)) for name, x in list_of(record, "candidates", list))
    checks = (
        Check(str(pair), str(family), *np.array(numbers, dtype=float).tolist())
        for pair, family, *numbers in list_of(record, "checks", list)
    )
    return Account(tuple(list_of(record, "remarks", str)), tuple(standings), tuple(checks))
