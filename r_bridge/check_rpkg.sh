#!/usr/bin/env bash
# Builds the R package with its vignette, checks it, and tries the examples in the docs and its installer.
# RETICULATE_PYTHON names a Python that has what mcde needs. Any error or warning is a failure.
# With MCDE_REQUIRE_COPULA set, so is an R without copula, whose tests would be skipped.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

fail() {
  echo "check_rpkg: $*" >&2
  exit 1
}

command -v R >/dev/null || fail "R is not installed."
python=$(command -v "${RETICULATE_PYTHON:-$root/.venv/bin/python}") ||
  fail "Set RETICULATE_PYTHON to a Python that has what mcde needs, or run make setup."
[[ $python == /* ]] || python=$PWD/$python
export RETICULATE_PYTHON=$python RETICULATE_USE_MANAGED_VENV=no

if [[ -n ${MCDE_REQUIRE_COPULA:-} ]]; then
  Rscript -e 'invisible(loadNamespace("copula"))' || fail "R cannot load its package copula."
fi
Rscript -e 'writeLines(paste0(R.version.string, ", reticulate ", packageVersion("reticulate")))'

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# R CMD check reads the index of every repository. An empty local one keeps it off the network.
mkdir -p repository/src/contrib repository/web/packages
touch repository/src/contrib/PACKAGES
Rscript -e 'saveRDS(cbind(Package = "", Maintainer = ""), "repository/web/packages/packages.rds")'
export R_CRAN_WEB=file://$work/repository R_CRAN_SRC=file://$work/repository
echo "options(repos = c(CRAN = 'file://$work/repository'))" >Rprofile
export R_PROFILE_USER=$work/Rprofile _R_CHECK_FORCE_SUGGESTS_=false _R_CHECK_TESTS_NLINES_=0

R CMD build "$root/r_bridge/rpkg"
# The checks of --as-cran that ask CRAN or a time server are left out.
export _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
command -v qpdf >/dev/null || export R_QPDF=true # it only measures PDFs, and the package has none
R CMD check --as-cran --no-manual --no-vignettes mcde_*.tar.gz # the build has just run the vignette
grep -E '^\[ FAIL' mcde.Rcheck/tests/testthat.Rout | tail -n 1
if grep -E '^Status:.*(ERROR|WARNING)' mcde.Rcheck/00check.log ||
  grep -E '^\[ FAIL.*WARN [1-9]' mcde.Rcheck/tests/testthat.Rout ||
  grep -E '#&gt; Warning( in |: )' mcde.Rcheck/mcde/doc/mcde.html; then
  fail "The check, a test or the vignette gave the warnings above."
fi

{
  echo 'options(warn = 2)'
  sed -n '/^```r$/,/^```$/{/^```/!p}' "$root/README.md" "$root/docs/r-package.md"
} >page.R
export R_LIBS=$work/mcde.Rcheck${R_LIBS:+:$R_LIBS}
Rscript page.R >/dev/null

cd "$root/r_bridge/rpkg/tests/installation"
Rscript check.R >"$work/installation.log" 2>&1 || fail "$(cat "$work/installation.log")"
echo "check_rpkg: OK"
