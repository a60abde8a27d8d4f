"""Time mcde beside pyvinecopulib, rcopula and R's copula, those of them that are installed."""

import argparse
from importlib.metadata import version
from importlib.util import find_spec

import pandas as pd

from validation.reporting import machine, markdown
from validation.speed import races
from validation.speed.elementary import elementary
from validation.speed.startup import startup
from validation.speed.timing import ask_r

RACES = {
    race.__name__: race
    for race in (
        races.clayton,
        races.families,
        races.elliptical,
        races.goodness_of_fit,
        startup,
        races.growth,
        elementary,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m validation.speed", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=RACES, default=list(RACES))
    chosen = parser.parse_args().only
    peers = {name: find_spec(name) and version(name) for name in ("pyvinecopulib", "rcopula")}
    peers["copula"] = ask_r('cat(format(packageVersion("copula")))')
    print(machine(), *(f"{name} {found or 'missing'}" for name, found in peers.items()), sep=", ")
    for name in chosen:
        table, targets = RACES[name]()
        print(f"\n## {name}\n\n{markdown(table)}", flush=True)
        if targets:
            print("\n" + markdown(pd.DataFrame([target.row() for target in targets])), flush=True)


if __name__ == "__main__":
    main()
