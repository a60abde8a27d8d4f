"""Every way in which R can be out of reach gives a message with the fix."""

import os
import shutil
import subprocess
import sys

import pytest

from mcde_rpy2._installation import r_version, rpy2_requirement

START = "import mcde_rpy2; mcde_rpy2.versions()"


def last_line(run):
    assert run.returncode == 1
    return run.stderr.strip().splitlines()[-1]


def test_imports_load_neither_rpy2_nor_r_and_a_missing_r_is_named(run_python, tmp_path):
    code = f"import sys, mcde, mcde_rpy2; assert 'rpy2' not in sys.modules; {START}"
    message = last_line(run_python(code, PATH=str(tmp_path), R_HOME=""))
    assert "RUnavailableError: R was not found" in message
    assert "apt-get install" in message


def test_a_wrong_r_home_finds_no_r(monkeypatch, tmp_path):
    monkeypatch.setenv("R_HOME", str(tmp_path))
    assert r_version() is None


@pytest.mark.parametrize(
    ("version", "is_capped"), [((4, 2), True), ((4, 4), True), ((4, 5), False), ((5, 0), False)]
)
def test_rpy2_is_capped_only_for_an_old_r(version, is_capped):
    assert ("<3.6" in rpy2_requirement(version)) == is_capped


def test_the_version_that_the_setup_reads_is_that_of_the_running_r(with_r):
    assert with_r["R"].startswith("{}.{}.".format(*r_version()))


def test_a_missing_rpy2_names_the_release_to_install(with_r, run_python):
    message = last_line(run_python(f"import sys; sys.modules['rpy2'] = None; {START}"))
    assert f'run: python -m pip install "{rpy2_requirement(r_version())}"' in message


def test_an_rpy2_that_cannot_load_names_the_release_to_install(with_r, run_python, tmp_path):
    (tmp_path / "rpy2.py").write_text("raise AttributeError('R_getVar not found in libR.so')")
    message = last_line(run_python(START, PYTHONPATH=str(tmp_path)))
    assert "does not work with R" in message and "R_getVar" in message
    assert rpy2_requirement(r_version()) in message


def test_rpy2_is_not_loaded_inside_reticulate(with_r):
    from mcde_rpy2._session import evaluate

    if not evaluate('function() nzchar(system.file(package = "reticulate"))')[0]:
        assert not os.environ.get("MCDE_REQUIRE_R"), "R lacks its package reticulate."
        pytest.skip("R lacks its package reticulate.")
    command = [shutil.which("Rscript"), "-e", f"reticulate::py_run_string('{START}')"]
    environment = os.environ | {"RETICULATE_PYTHON": sys.executable}
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert run.returncode == 1
    assert "runs inside R, through reticulate" in run.stderr


def test_child_processes_keep_their_library_path(with_r, run_python):
    code = f"import os; {START}; os.system('echo path=$LD_LIBRARY_PATH')"
    assert run_python(code, LD_LIBRARY_PATH="mine").stdout.strip() == "path=mine"
