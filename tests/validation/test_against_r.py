"""The comparison with R, replayed from its recorded answers."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import mcde
from validation.against_r import reference
from validation.against_r.__main__ import all_checks, main, quick
from validation.against_r.copulas import NAMES


def failures(report):
    assert "**FAILED**" in report
    return report.partition("## Failures")[2].partition("##")[0]


@pytest.mark.parametrize("family", NAMES)
def test_mcde_agrees_with_the_recorded_answers(family, capsys):
    code = main(["--replay", "--family", family])
    report = capsys.readouterr().out
    assert code == 0, report
    assert "**REPLAYED** from answers recorded with R 4." in report and "**PASSED**" in report


def test_the_record_holds_every_case_once_and_no_real_data():
    keys = [check.key for check in all_checks() if check.is_recorded]
    assert sorted(keys) == sorted(reference.read().answers)
    assert not any(key.startswith("Real data") for key in keys)


@pytest.mark.parametrize(
    ("kernel", "error", "section", "quantity"),
    [
        ("_log_cdf", 1e-7, "Values", "cdf"),
        ("_log_pdf", 1e-7, "Values", "logpdf"),
        ("_log_cdf", 1e-4, "MCDE", "theta"),
        ("_log_pdf", 1e-4, "Pseudo-likelihood", "theta"),
        ("_sample", 0.1, "Simulation", "tested by mcde"),
    ],
)
def test_a_slightly_wrong_family_is_caught(monkeypatch, capsys, kernel, error, section, quantity):
    right = getattr(mcde.Frank, kernel)

    def wrong(self, *arguments, **options):
        return right(self._with(self.params * (1 + error)), *arguments, **options)

    monkeypatch.setattr(mcde.Frank, kernel, wrong)
    assert main(["--replay", "--match", f"{section}: frank, tau 0.5, d 3"]) == 1
    listed = failures(capsys.readouterr().out)
    assert quantity in listed and "| error" not in listed


def test_a_quick_run_has_every_family_in_every_section_and_every_test_of_draws():
    def kinds(checks):
        return {(check.section, check.family, check.case.partition(";")[2]) for check in checks}

    checks = all_checks()
    assert kinds(quick(checks)) == kinds(checks)
    assert {check.family for check in quick(checks)} == set(NAMES)
    assert len(quick(checks)) < len(checks) / 4


@pytest.mark.parametrize("new", NAMES)
def test_a_new_family_does_not_move_the_quick_choice_of_the_others(new):
    checks = all_checks()
    before = quick([check for check in checks if check.family != new])
    assert [check for check in quick(checks) if check.family != new] == before


def test_quick_narrows_a_run(capsys):
    assert main(["--replay", "--quick", "--match", "Values: joe"]) == 0
    assert "in 2 cases." in capsys.readouterr().out


def test_a_case_that_the_record_lacks_fails(tmp_path, capsys):
    reference.write(reference.Reference({"R": "4.2.2"}, {}), tmp_path / "empty")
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
            "Values: joe, tau 0.999",
            *options,
        ],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"PATH": str(tmp_path), "R_HOME": ""},
        capture_output=True,
        text=True,
    )
    assert run.returncode == code
    assert text in run.stdout and "R was not found" in run.stdout + run.stderr
