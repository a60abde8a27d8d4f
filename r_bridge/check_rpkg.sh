#!/usr/bin/env bash
# Builds and checks the R package, then runs its vignette and its docs page.
# RETICULATE_PYTHON names a Python that has mcde. Any error or warning is a failure.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

fail() {
  echo "check_rpkg: $*" >&2
  exit 1
}

command -v R >/dev/null || fail "R is not installed."
python=$(command -v "${RETICULATE_PYTHON:-$root/.venv/bin/python}") ||
  fail "Set RETICULATE_PYTHON to a Python that has mcde, or run make setup."
[[ $python == /* ]] || python=$PWD/$python
export RETICULATE_PYTHON=$python

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# R CMD check reads the index of every repository. An empty local one keeps it off the network.
mkdir -p repository/src/contrib
touch repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work/repository'))" >Rprofile
export R_PROFILE_USER=$work/Rprofile _R_CHECK_FORCE_SUGGESTS_=false _R_CHECK_TESTS_NLINES_=0

# Rendering the vignette as HTML needs pandoc, so knitr alone runs it below.
R CMD build --no-build-vignettes "$root/r_bridge/rpkg"
R CMD check --no-manual --ignore-vignettes mcde_*.tar.gz
grep -E '^\[ FAIL' mcde.Rcheck/tests/testthat.Rout | tail -n 1
if grep -E '^Status:.*(ERROR|WARNING)' mcde.Rcheck/00check.log; then
  fail "R CMD check found the problems above."
fi

cp "$root/r_bridge/rpkg/vignettes/mcde.Rmd" .
sed 's/^```r$/```{r}/' "$root/docs/r-package.md" >page.Rmd
R_LIBS=$work/mcde.Rcheck${R_LIBS:+:$R_LIBS} Rscript - <<'R'
for (page in c("mcde.Rmd", "page.Rmd")) {
  knitr::opts_chunk$set(error = FALSE, dev = "pdf")
  output <- readLines(knitr::knit(page, quiet = TRUE, envir = new.env()))
  warned <- grep("^(##|#>) Warning( in |: )", output, value = TRUE)
  if (length(warned) > 0) stop(page, " gives a warning:\n", paste(warned, collapse = "\n"))
}
R
echo "check_rpkg: OK"
