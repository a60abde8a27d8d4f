"""The comparison with R, replayed from its recorded answers."""

import os
import re
import subprocess
import sys
import zlib
from pathlib import Path

import pytest

from mcde.families import _registry
from mcde.families.archimedean._amh import AMHFamily
from mcde.families.archimedean._frank import FrankFamily
from mcde.families.bivariate._bb1 import BB1Family
from tests.estimation.brute_force import NAMES as TYPICAL
from validation.against_r import conditionals, fits, reference, simulation
from validation.against_r.__main__ import all_checks, main, quick
from validation.against_r.copulas import names

NAMES = names()


def failures(report):
    assert "**FAILED**" in report
    return report.partition("## Failures")[2].partition("##")[0]


@pytest.mark.parametrize("family", NAMES)
def test_mcde_agrees_with_the_recorded_answers(family, capsys):
    code = main(["--replay", "--family", family, *["--quick"] * (family not in TYPICAL)])
    report = capsys.readouterr().out
    assert code == 0, report
    assert "**REPLAYED** from answers recorded with R 4." in report and "**PASSED**" in report


def test_the_record_holds_every_case_once_and_no_real_data():
    keys = [check.key for check in all_checks() if check.is_recorded]
    assert sorted(keys) == sorted(reference.read().answers)
    assert not any(key.startswith("Real data") for key in keys)


@pytest.mark.parametrize(
    ("family", "case"),
    [
        (FrankFamily, "frank, tau 0.5, d 3"),
        (AMHFamily, "amh"),  # all its cases: weak dependence hides a tenth of theta in the draws
        (BB1Family, "bb1, tau 0.5, d 2"),
    ],
)
@pytest.mark.parametrize(
    ("kernel", "error", "section", "quantity"),
    [
        ("log_cdf", 1e-7, "Values", "cdf"),
        ("log_pdf", 1e-7, "Values", "logpdf"),
        ("log_cdf", 1e-4, "MCDE", "theta|delta"),
        ("log_cdf", 1e-4, fits.QUADRANTS, "theta|delta"),
        ("log_pdf", 1e-4, "Pseudo-likelihood", "theta|delta"),
        ("sample", 0.1, "Simulation", "tested by mcde"),
    ],
)
def test_a_slightly_wrong_family_is_caught(
    monkeypatch, capsys, family, case, kernel, error, section, quantity
):
    right = getattr(family, kernel)

    def wrong(self, *arguments, **options):
        return right(self.with_params(self.params * (1 + error)), *arguments, **options)

    monkeypatch.setattr(family, kernel, wrong)
    case = family.name if section == fits.QUADRANTS else case
    assert main(["--replay", "--match", f"{section}: {case}"]) == 1
    listed = failures(capsys.readouterr().out)
    assert re.search(quantity, listed) and "| error" not in listed


@pytest.mark.parametrize(
    ("kernel", "quantity"), [("chain", "conditional quantile"), ("kendall_tail", "Kendall tail")]
)
def test_slightly_wrong_conditionals_are_caught(monkeypatch, capsys, kernel, quantity):
    right = getattr(FrankFamily, kernel)
    monkeypatch.setattr(
        FrankFamily, kernel, lambda self, at: right(self.with_params(self.params * 1.001), at)
    )
    assert main(["--replay", "--match", f"{conditionals.SECTION}: frank, tau 0.5, d 3"]) == 1
    listed = failures(capsys.readouterr().out)
    assert quantity in listed and "| error" not in listed


def test_a_quick_run_has_every_family_in_every_section_and_every_test_of_draws():
    def kinds(checks):
        return {(check.section, check.family, check.case.partition(";")[2]) for check in checks}

    checks = all_checks()
    assert kinds(quick(checks)) == kinds(checks)
    assert {check.family for check in quick(checks)} == set(NAMES)
    assert len(quick(checks)) < len(checks) / 4


@pytest.mark.parametrize("new", TYPICAL)
def test_a_new_family_does_not_move_the_quick_choice_of_the_others(new):
    checks = all_checks()
    before = quick([check for check in checks if check.family != new])
    assert [check for check in quick(checks) if check.family != new] == before


class Drawn(Exception):
    """Stops a check at its first request to R, and holds that request."""


def comparisons(monkeypatch, families):
    """With these families registered: each case and loss, its draws, and any test's level."""

    def draw(copula, size, seed):
        raise Drawn(repr(copula), size, seed)

    monkeypatch.setattr(_registry, "FAMILIES", tuple(families))
    monkeypatch.setattr(fits, "r_copula", draw)
    monkeypatch.setattr(simulation, "r_copula", draw)
    found = {family.name: [] for family in families}
    for check in all_checks():
        request = level = None
        if "mcde's draws" in check.case:
            level = check.compare({"p": [0.5]})[0].tolerance
        elif check.section not in ("Values", conditionals.SECTION, "Real data"):
            with pytest.raises(Drawn) as drawn:
                check.ask()
            request = drawn.value.args
        found.setdefault(check.family, []).append((check.key, check.is_recorded, request, level))
    return found


@pytest.mark.parametrize("new", [AMHFamily, BB1Family])
def test_registering_a_family_changes_no_other_comparison(monkeypatch, new):
    others = [family for family in _registry.FAMILIES if family is not new]
    before = comparisons(monkeypatch, others)
    before.pop(new.name, None)
    for families in ([*others, new], [new, *others]):
        after = comparisons(monkeypatch, families)
        assert bool(after.pop(new.name)) == (new.name in NAMES)
        assert after == before


def test_the_standard_families_keep_their_cases_and_their_level():
    """The checksum is of the keys of release 0.1.1, which name each loss and give each seed."""
    standard = {family.name for family in _registry.STANDARD}
    checks = [check for check in all_checks() if check.batch in standard]
    assert len(checks) == 684
    assert zlib.crc32("\n".join(sorted(check.key for check in checks)).encode()) == 1760277446
    tests = sum(check.section == simulation.SECTION for check in checks)
    assert tests * simulation.LEVEL == pytest.approx(0.01)


def test_quick_narrows_a_run(capsys):
    assert main(["--replay", "--quick", "--match", "Values: joe"]) == 0
    assert "in 2 cases." in capsys.readouterr().out


def test_a_case_that_the_record_lacks_fails(tmp_path, capsys):
    reference.write(reference.Reference({"joe": {"R": "4.2.2"}}, {}), tmp_path / "empty")
    assert main(["--replay", "--match", "tau 0.999", "--file", str(tmp_path / "empty")]) == 1
    assert "KeyError" in failures(capsys.readouterr().out)


def test_a_choice_of_no_cases_does_not_pass():
    with pytest.raises(SystemExit, match="2"):
        main(["--replay", "--match", "Real data"])


@pytest.mark.parametrize(
    ("options", "code", "text"), [([], 0, "**REPLAYED**"), (["--live"], 2, "")]
)
def test_without_r_the_command_says_so(tmp_path, options, code, text):
    run = subprocess.run(
        [
            sys.executable,
            "-m",
            "validation.against_r",
            "--match",
            "Values: joe, tau 0.5, d 2",
            *options,
        ],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PATH": str(tmp_path), "R_HOME": ""},
        capture_output=True,
        text=True,
    )
    assert run.returncode == code
    assert text in run.stdout and "R was not found" in run.stdout + run.stderr
