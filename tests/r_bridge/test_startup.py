"""Every way in which R can be out of reach gives a message with the fix."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

from mcde_rpy2._installation import r_home, r_version, rpy2_requirement

START = "import mcde_rpy2; mcde_rpy2.versions()"


def last_line(run):
    assert run.returncode == 1
    return run.stderr.strip().splitlines()[-1]


def advised_preload(message):
    return shlex.split(re.search(r"LD_PRELOAD=(.*) python", message)[1])[0]


@pytest.fixture
def compile_library(with_r):
    if sys.platform != "linux" or not shutil.which("cc"):
        assert not os.environ.get("MCDE_REQUIRE_R"), "There is no C compiler."
        pytest.skip("This needs Linux and a C compiler.")

    def compile_library(path, code, *options):
        path.parent.mkdir(parents=True, exist_ok=True)
        command = ["cc", "-shared", "-fPIC", "-o", path, "-xc", "-", "-xnone", *options]
        subprocess.run(command, input=code, text=True, check=True)
        return path

    return compile_library


def test_imports_load_neither_rpy2_nor_r_and_a_missing_r_is_named(run_python, tmp_path):
    code = f"import sys, mcde, mcde_rpy2; assert 'rpy2' not in sys.modules; {START}"
    message = last_line(run_python(code, PATH=str(tmp_path), R_HOME=""))
    assert "RUnavailableError: R was not found" in message
    assert "apt-get install" in message


def test_a_wrong_r_home_finds_no_r(monkeypatch, tmp_path):
    monkeypatch.setenv("R_HOME", str(tmp_path))
    assert r_version() is None


def test_on_windows_r_is_found_through_the_registry(monkeypatch, tmp_path):
    def open_key(root, name):
        if (root, name) != ("machine", "Software\\R-core\\R"):
            raise FileNotFoundError(name)
        return nullcontext({"InstallPath": (str(tmp_path), 1)})

    registry = SimpleNamespace(
        HKEY_CURRENT_USER="user",
        HKEY_LOCAL_MACHINE="machine",
        OpenKey=open_key,
        QueryValueEx=dict.get,
    )
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "R").write_text("#!/bin/sh\necho R version 4.9.1")
    (tmp_path / "bin" / "R").chmod(0o755)
    monkeypatch.setitem(sys.modules, "winreg", registry)
    monkeypatch.setattr("mcde_rpy2._installation.sys", SimpleNamespace(platform="win32"))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("R_HOME", raising=False)
    assert (r_version(), r_home()) == ((4, 9), str(tmp_path))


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


def test_a_library_that_is_too_old_for_r_is_named_with_a_cure(
    compile_library, run_python, tmp_path
):
    def runtime(folder, version):
        (tmp_path / "versions").write_text(version + " { f; };")
        options = f"-Wl,-soname,libruntime.so,--version-script,{tmp_path / 'versions'}"
        return compile_library(tmp_path / folder / "libruntime.so", "void f() {}", options)

    old, new = runtime("system", "ABI_1"), runtime("conda", "ABI_2")
    code = "void f(); void g() { f(); }"
    library = compile_library(tmp_path / "lib/libR.so", code, new, f"-Wl,-rpath,{new.parent}")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/R").write_text("#!/bin/sh\necho R version 4.4.3")
    (tmp_path / "bin/R").chmod(0o755)

    # By name, as NumPy asks for its C++ library.
    load = "from ctypes import CDLL; CDLL('libruntime.so')"
    setting = {"R_HOME": str(tmp_path), "LD_PRELOAD": ""}
    message = last_line(run_python(f"import ctypes; ctypes.CDLL('{old}'); {START}", **setting))
    assert f"R needs a newer libruntime.so (ABI_2) than {old}" in message and "pip" not in message

    setting |= {"LD_PRELOAD": advised_preload(message), "LD_LIBRARY_PATH": str(old.parent)}
    assert run_python(f"{load}; CDLL('{library}')", **setting).returncode == 0


def test_an_rpy2_compiled_against_another_r_uses_the_chosen_one(
    with_r, compile_library, run_python, tmp_path
):
    other = compile_library(tmp_path / "other/libR.so", "void f() {}")
    code = "void f(); void _exit(int); void PyInit__rinterface_cffi_api() { f(); _exit(3); }"
    options = f"-L{other.parent}", "-lR", f"-Wl,--disable-new-dtags,-rpath,{other.parent}"
    compile_library(tmp_path / "_rinterface_cffi_api.so", code, *options)
    run = run_python(
        f"import os, sys; sys.path.insert(0, '{tmp_path}'); os.environ.pop('RPY2_CFFI_MODE', 0); "
        "import mcde_rpy2; print(mcde_rpy2.versions()['R'], os.environ.get('RPY2_CFFI_MODE'))"
    )
    assert run.stdout.split() == [with_r["R"], "None"], run.stderr


def test_this_r_starts_after_numpy_or_its_error_gives_a_cure(with_r, run_python):
    run = run_python(f"import numpy; {START}", LD_PRELOAD="")
    if run.returncode:
        run = run_python(f"import numpy; {START}", LD_PRELOAD=advised_preload(last_line(run)))
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("variable", ["PATH", "R_HOME"])
def test_the_cross_validation_needs_only_to_find_r(with_r, with_copula, variable):
    setting = {
        "PATH": {"R_HOME": ""},
        "R_HOME": {"R_HOME": r_home(), "PATH": os.defpath},
    }[variable]
    case = "Values: joe, tau 0.999"
    run = subprocess.run(
        [sys.executable, "-m", "validation.against_r", "--live", "--match", case],
        cwd=Path(__file__).parents[2],
        env=os.environ | setting | {"LD_PRELOAD": ""},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    assert f"**LIVE** against R {with_r['R']}" in run.stdout
