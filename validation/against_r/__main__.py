"""Compare mcde with R's package copula: live if it is installed, and otherwise from a record."""

import argparse
import os
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from tqdm.auto import tqdm

import mcde_rpy2
from mcde_rpy2._linking import find_clash
from mcde_rpy2._verdicts import DIFFER
from validation.against_r import fits, reference, simulation, values
from validation.against_r.check import Check, run
from validation.against_r.copulas import NAMES
from validation.against_r.report import report


def all_checks() -> list[Check]:
    return [*values.checks(), *fits.checks(), *simulation.checks()]


def quick(checks: Sequence[Check]) -> list[Check]:
    """The first case and the middle one of each family's part of each section.

    Cases are counted within their family, so a new family moves no other's choice.
    """
    groups = defaultdict(list)
    for check in checks:
        test = check.case.partition(";")[2]  # a simulation's is named after the semicolon
        groups[check.section, check.family, test].append(check)
    return [check for group in groups.values() for check in group[:: (len(group) + 1) // 2]]


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit code is 1 if a comparison fails, and 2 if the run cannot be made."""
    parser = _parser()
    options = parser.parse_args(arguments)
    obstacle = "--replay was given." if options.replay else _obstacle_to_live_run()
    if obstacle and (options.live or options.record):
        parser.error(f"A live run is not possible. {obstacle}")
    chosen = [
        check
        for check in (quick(all_checks()) if options.quick else all_checks())
        if check.family in (options.family or NAMES) and options.match in check.key
    ]
    checks = [check for check in chosen if check.is_recorded or not obstacle]
    if not checks:
        parser.error(f"No case matches, among those of a {'replay' if obstacle else 'live run'}.")

    recorded = None
    if obstacle:
        if not options.file.is_file():
            parser.error(f"There is no record at {options.file}. Make one with --record.")
        versions, recorded = reference.read(options.file)
        source = (
            f"**REPLAYED** from answers recorded with {_named(versions)}. R was not run: "
            f"{obstacle} Left out: {len(chosen) - len(checks)} cases that need a live R."
        )
    else:
        versions = mcde_rpy2.versions()
        source = f"**LIVE** against {_named(versions)}."

    outcomes = [run(check, recorded) for check in tqdm(checks, leave=False, disable=None)]
    print(report(outcomes, source))
    if options.record:
        answers = {check.key: answer for check, answer, _ in outcomes if check.is_recorded}
        _record(reference.Reference(versions, answers), options.file)
    return int(any(row.verdict == DIFFER for outcome in outcomes for row in outcome.rows))


def _record(new: reference.Reference, path: Path) -> None:
    """Other cases keep their answers, if those came from the same versions."""
    old = reference.read(path) if path.is_file() else new
    answers = (old.answers if old.versions == new.versions else {}) | new.answers
    current = {check.key: answers[check.key] for check in all_checks() if check.key in answers}
    reference.write(new._replace(answers=current), path)
    print(f"Recorded {len(new.answers)} answers in {path}.", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m validation.against_r", description=__doc__)
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--live", action="store_true", help="fail if R's copula cannot be used")
    mode.add_argument("--replay", action="store_true", help="use the record even if R is there")
    mode.add_argument("--record", action="store_true", help="run live and record R's answers")
    parser.add_argument(
        "--quick", action="store_true", help="only a few cases of each section and family"
    )
    parser.add_argument("--family", nargs="+", choices=NAMES, help="only these families")
    parser.add_argument(
        "--match", default="", help="only cases whose 'Section: case' has this text"
    )
    parser.add_argument("--file", type=Path, default=reference.PATH, help="the record to use")
    return parser


def _obstacle_to_live_run() -> str:
    try:
        has_copula = mcde_rpy2.versions()["copula"]
    except mcde_rpy2.RUnavailableError as error:
        return str(error)
    return "" if has_copula else 'R lacks its package copula; run install.packages("copula").'


def _named(versions: dict[str, str | None]) -> str:
    return ", ".join(f"{name} {version}" for name, version in versions.items())


def _restart_if_r_needs_it() -> None:
    """The process is this command's own, so it can apply the remedy that a library only names."""
    clash = None if _parser().parse_args().replay else find_clash()
    if clash and str(clash.own) not in os.environ.get("LD_PRELOAD", ""):
        environment = os.environ | {"LD_PRELOAD": clash.preload}
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)


if __name__ == "__main__":
    _restart_if_r_needs_it()
    sys.exit(main())
