"""Compare mcde with R's package copula: live if it is installed, and otherwise from a record."""

import argparse
import os
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from tqdm.auto import tqdm

import mcde_rpy2
from mcde.families._registry import find_family
from mcde_rpy2._counterparts import needs_vinecopula
from mcde_rpy2._linking import find_clash
from mcde_rpy2._session import call
from mcde_rpy2._verdicts import DIFFER
from validation.against_r import conditionals, fits, reference, simulation, values
from validation.against_r.check import Check, run
from validation.against_r.copulas import names
from validation.against_r.report import report


def all_checks() -> list[Check]:
    return [*values.checks(), *conditionals.checks(), *fits.checks(), *simulation.checks()]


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
    chosen = [
        check
        for check in (quick(all_checks()) if options.quick else all_checks())
        if check.family in (options.family or names()) and options.match in check.key
    ]
    present = {check.batch: check.family for check in chosen}
    obstacle = "--replay was given." if options.replay else _obstacle_to_live_run(present)
    if obstacle and (options.live or options.record):
        parser.error(f"A live run is not possible. {obstacle}")
    checks = [check for check in chosen if check.is_recorded or not obstacle]
    if not checks:
        parser.error(f"No case matches, among those of a {'replay' if obstacle else 'live run'}.")

    recorded = None
    if obstacle:
        if not options.file.is_file():
            parser.error(f"There is no record at {options.file}. Make one with --record.")
        versions, recorded = reference.read(options.file)
        source = (
            f"**REPLAYED** from answers recorded with {_named(versions, present)}. R was not run: "
            f"{obstacle} Left out: {len(chosen) - len(checks)} cases that need a live R."
        )
    else:
        versions = _live_versions(present)
        source = f"**LIVE** against {_named(versions, present)}."

    outcomes = [run(check, recorded) for check in tqdm(checks, leave=False, disable=None)]
    print(report(outcomes, source))
    if options.record:
        answers = {check.key: answer for check, answer, _ in outcomes if check.is_recorded}
        _record(reference.Reference(versions, answers), options.file)
    return int(any(row.verdict == DIFFER for outcome in outcomes for row in outcome.rows))


def _record(new: reference.Reference, path: Path) -> None:
    """Other batches keep their answers, and so do other cases under the same versions."""
    old = reference.read(path) if path.is_file() else new
    versions, answers = old.versions | new.versions, {}
    for check in all_checks():
        is_current = old.versions.get(check.batch) == versions.get(check.batch)
        if check.key in new.answers:
            answers[check.key] = new.answers[check.key]
        elif check.key in old.answers and is_current:
            answers[check.key] = old.answers[check.key]
    reference.write(reference.Reference(versions, answers), path)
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
    parser.add_argument("--family", nargs="+", choices=names(), help="only these families")
    parser.add_argument(
        "--match", default="", help="only cases whose 'Section: case' has this text"
    )
    parser.add_argument("--file", type=Path, default=reference.PATH, help="the record to use")
    return parser


def _live_versions(present: dict[str, str]) -> dict[str, reference.Versions]:
    """For each batch, those of R and of the packages that answer for its family."""
    shared, found = mcde_rpy2.versions(), {}
    for batch, family in present.items():
        found[batch] = dict(shared)
        if needs_vinecopula(find_family(family)):
            found[batch]["VineCopula"] = (call("version", "VineCopula") or [None])[0]
    return found


def _obstacle_to_live_run(present: dict[str, str]) -> str:
    try:
        found = _live_versions(present).values()
    except mcde_rpy2.RUnavailableError as error:
        return str(error)
    missing = next((name for each in found for name in each if not each[name]), "")
    return missing and f'R lacks its package {missing}; run install.packages("{missing}").'


def _named(versions: dict[str, reference.Versions], present: dict[str, str]) -> str:
    groups = defaultdict(list)
    for batch, each in versions.items():
        if batch in present:
            groups[", ".join(f"{name} {version}" for name, version in each.items())].append(batch)
    return "; ".join(f"{text} ({', '.join(group)})" for text, group in groups.items())


def _restart_if_r_needs_it() -> None:
    """The process is this command's own, so it can apply the remedy that a library only names."""
    clash = None if _parser().parse_args().replay else find_clash()
    if clash and str(clash.own) not in os.environ.get("LD_PRELOAD", ""):
        environment = os.environ | {"LD_PRELOAD": clash.preload}
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)


if __name__ == "__main__":
    _restart_if_r_needs_it()
    sys.exit(main())
