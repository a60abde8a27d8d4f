returns <- diff(log(EuStockMarkets))
three <- returns[1:300, 1:3]
two <- returns[1:300, 1:2]

# For tests that are about something else: no one-parameter family fits these returns well, and
# their large moves come in spells.
despite_misfit <- function(fit) suppressWarnings(fit, classes = "mcde_disagreement_warning")
despite_order <- function(fit) suppressWarnings(fit, classes = "mcde_dependent_rows_warning")

# Marshall and Olkin's construction, so that test data do not come from the code under test.
clayton_rows <- function(n, theta, dim = 2) {
  (1 + matrix(rexp(n * dim), n) / rgamma(n, 1 / theta))^(-1 / theta)
}

max_ranks <- function(x) {
  apply(x, 2, rank, ties.method = "max") / (nrow(x) + 1)
}

empirical_copula <- function(x) {
  apply(x, 1, function(row) sum(colSums(t(x) <= row) == ncol(x))) / (nrow(x) + 1)
}

# The value of a Python expression of `data`. Both cross as text, apart from the package's own way.
in_python <- function(expression, data) {
  rows <- apply(data, 1, function(row) toString(sprintf("%.17g", row)))
  reticulate::py_run_string(paste0(
    "import mcde, numpy, pandas, warnings\ndata = [", toString(paste0("[", rows, "]")), "]\n",
    "with warnings.catch_warnings():\n  warnings.simplefilter('ignore', mcde.MCDEWarning)\n",
    "  answer = [float(value).hex() for value in numpy.ravel(", expression, ", order='F')]"
  ))
  as.numeric(unlist(reticulate::py$answer))
}

expect_as_python <- function(object, expression, data) {
  expected <- in_python(expression, data)
  expected[is.nan(expected)] <- NA
  expect_equal(as.double(unlist(object)), expected, tolerance = 1e-12)
}

# The seed that the package sends to Python after set.seed(seed).
python_seed <- function(seed) {
  sprintf("[%s]", toString(withr::with_seed(seed, draw_seed())))
}

local_python_constant <- function(module, name, value, envir = parent.frame()) {
  mcde_config()
  module <- reticulate::import(module)
  usual <- reticulate::py_get_attr(module, name)
  withr::defer(reticulate::py_set_attr(module, name, usual), envir)
  reticulate::py_set_attr(module, name, value)
}

in_new_process <- function(code, ...) {
  script <- withr::local_tempfile(lines = deparse(code, control = "digits17"))
  withr::local_envvar(R_TESTS = "", R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), ...)
  suppressWarnings(system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE, stderr = TRUE))
}
