#!/usr/bin/env bash
# Installs the project outside the checkout, from a wheel and from a git URL, and uses it there.
# The argument is a Python that has build, mypy, pip and uv. The git URL gives the last commit.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
tools=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")

work=$(mktemp -d)
trap 'chmod -R u+w "$work" && rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH NUMBA_CACHE_DIR XDG_CACHE_HOME
cp "$root/.ci/main_job.py" .
python=$work/env/bin/python

pip() {
  "$tools" -m pip --python "$python" --quiet "$@"
}

check_types() {
  "$tools" -m mypy --strict --follow-imports silent --python-executable "$python" main_job.py
}

# Root writes wherever it likes until it gives up that capability.
obeying_permissions() {
  if ((EUID == 0)); then
    setpriv --bounding-set -dac_override --inh-caps -dac_override "$@"
  else
    "$@"
  fi
}

echo "-- from a wheel"
"$tools" -m build --installer uv --outdir dist "$root" >build.log 2>&1 || { cat build.log && exit 1; }
"$tools" -m venv --without-pip env
# Links into uv's cache would carry the change of permissions below back to it.
"$tools" -m uv pip install --quiet --python "$python" --link-mode copy dist/*.whl
"$python" -W error main_job.py
check_types

echo "-- from a git URL"
pip uninstall --yes mcde
rm -rf env/lib/*/site-packages/mcde # Numba's cache outlives the package
pip install "git+file://$root"
"$python" -W error main_job.py
check_types

echo "-- read-only, with no cache and no writable home"
find env/lib/*/site-packages/mcde -name '*.nb[ci]' -delete
chmod -R a-w env
if obeying_permissions touch env/written 2>/dev/null; then
  echo "The install could not be made read-only." >&2
  exit 1
fi
obeying_permissions env HOME="$work/env" "$python" -W error main_job.py
