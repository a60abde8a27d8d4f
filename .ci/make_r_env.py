"""Make an R with copula, VineCopula and the current reticulate from conda-forge, in a folder."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

R = "4.4"
SOLVED = ("generics", "knitr", "reticulate", "rmarkdown", "testthat", "tibble", "withr")
# A mirror may have pspline and ADGofTest for an older R only. They load all the same, but the
# solver then refuses them and the two that need them, even with --no-deps.
UNSOLVED = ("copula", "VineCopula", "pspline", "ADGofTest")
CHANNEL = ("--override-channels", "--channel", "conda-forge")


def main(folder: Path) -> None:
    if shutil.which("micromamba") is None:
        sys.exit("micromamba was not found. Install it and put it on PATH.")
    builds = [best_build(conda_name(package)) for package in UNSOLVED]
    settled = {"r-base", *(build["name"] for build in builds)}
    needs = {need for build in builds for need in build["depends"]}
    specs = [f"r-base={R}", *map(conda_name, SOLVED)]
    specs += sorted(need for need in needs if need.split()[0] not in settled and need[:2] != "__")

    into = ("--yes", "--prefix", str(folder))
    micromamba("create", *into, *CHANNEL, *specs)
    with tempfile.TemporaryDirectory() as work:
        listing = Path(work, "builds.txt")
        listing.write_text("@EXPLICIT\n" + "".join(f"{b['url']}#{b['md5']}\n" for b in builds))
        micromamba("install", *into, *CHANNEL, "--file", str(listing))

    load = "for (p in commandArgs(TRUE)) writeLines(paste(p, getNamespaceVersion(p)))"
    rscript = [str(folder / "bin" / "Rscript"), "--vanilla", "-e", load]
    subprocess.run([*rscript, "base", *SOLVED, *UNSOLVED], check=True)


def conda_name(package: str) -> str:
    return f"r-{package.lower()}"


def best_build(name: str) -> dict[str, Any]:
    """The latest build for our R, or failing that for the nearest older one."""
    ours = "r" + R.replace(".", "")
    found = json.loads(micromamba("search", *CHANNEL, "--json", name))["result"]["pkgs"]
    usable = [build for build in found if "r40" <= build["build"][:3] <= ours]
    if not usable:
        sys.exit(f"conda-forge has no {name} for R {R} on this platform.")
    return max(usable, key=lambda build: (build["build"][:3], build["timestamp"]))


def micromamba(*arguments: str) -> str:
    run = subprocess.run(["micromamba", *arguments], capture_output=True, text=True, check=False)
    if run.returncode:
        sys.exit(f"micromamba {arguments[0]} failed:\n{run.stdout}{run.stderr}")
    return run.stdout


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
