# The Python library that this package carries. In a checkout inst/library holds links to it and
# to its pyproject.toml, and R copies what they point to when it builds or installs the package.

carried <- function(...) {
  system.file("library", ..., package = "mcde")
}

# What the library needs from others: its packages, and the versions of Python.
third_party_needs <- function() {
  text <- paste(readLines(carried("project.toml"), warn = FALSE), collapse = "\n")
  quoted <- function(pattern) {
    entry <- regmatches(text, regexpr(pattern, text, perl = TRUE))
    gsub("\"", "", unlist(regmatches(entry, gregexpr("\"[^\"]+\"", entry))))
  }
  list(
    packages = quoted("(?s)\ndependencies = \\[.*?\n\\]"), python = quoted("\nrequires-python = .*")
  )
}

# Where git cannot make links, it writes their targets into small files.
is_carried <- function() {
  nzchar(carried("mcde", "__init__.py"))
}

check_carried <- function() {
  if (!is_carried()) {
    abort(
      "This copy of the R package lacks its Python library, because the checkout that it came from ",
      "has no symbolic links. Clone with git -c core.symlinks=true, or install the file that ",
      "R CMD build makes from such a clone.",
      class = "mcde_setup_error"
    )
  }
}

has_py_require <- function() {
  utils::packageVersion("reticulate") >= "1.41.0"
}

# Never ask for mcde itself: that name on PyPI is not this project's.
.onLoad <- function(libname, pkgname) {
  if (has_py_require() && is_carried()) {
    py_require <- getExportedValue("reticulate", "py_require")
    needs <- third_party_needs()
    if (reticulate::py_available()) { # it then refuses a second version of what it has
      name_of <- function(requirement) sub("[^[:alnum:]_.-].*", "", requirement)
      needs$packages <- needs$packages[!name_of(needs$packages) %in% name_of(py_require()$packages)]
    }
    py_require(needs$packages, python_version = needs$python)
  }
}

# install_mcde(source) leaves this in its environment. The library there is then preferred to the
# carried one, until the R package is installed again.
STAMP_FILE <- "mcde-r-package.txt"

installation_stamp <- function() {
  paste(utils::packageDescription("mcde", fields = c("Version", "Built")), collapse = " ")
}
