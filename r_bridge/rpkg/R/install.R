# A virtual environment that has the Python package.

install_mcde <- function(source, envname = "r-mcde", python = NULL) {
  requirement <- pip_requirement(source)
  check_string(envname)
  without_poetry_alarm(reticulate::virtualenv_create(envname, python = python, packages = FALSE))
  binary <- reticulate::virtualenv_python(envname)
  with_libraries_of(binary, reticulate::virtualenv_install(envname, requirement))
  is_undecided <- !reticulate::py_available() && !nzchar(Sys.getenv("RETICULATE_PYTHON"))
  if (is_undecided) {
    reticulate::use_virtualenv(envname, required = TRUE)
  }
  message(
    "Installed the Python package mcde. ",
    if (!is_undecided) "This session has chosen its Python already, so restart R.\n",
    "If a new session picks another Python, put this line in ~/.Renviron:\n",
    "  RETICULATE_PYTHON=", deparse(binary)
  )
  invisible(binary)
}

# On Linux, R puts the system's libraries first for its children. A Python from pyenv then loads
# the system's libpython in place of its own, and pip loses HTTPS.
with_libraries_of <- function(binary, value) {
  before <- Sys.getenv("LD_LIBRARY_PATH")
  if (nzchar(before)) {
    own <- file.path(dirname(dirname(normalizePath(binary))), "lib")
    Sys.setenv(LD_LIBRARY_PATH = paste(own, before, sep = ":"))
    on.exit(Sys.setenv(LD_LIBRARY_PATH = before))
  }
  value
}

# reticulate 1.28 takes almost any pyproject.toml for Poetry's, that of mcde's checkout too.
without_poetry_alarm <- function(value) {
  withCallingHandlers(value, warning = function(found) {
    is_false <- grepl("use Poetry", conditionMessage(found)) && file.exists("pyproject.toml") &&
      !any(startsWith(readLines("pyproject.toml", warn = FALSE), "[tool.poetry"))
    if (is_false) invokeRestart("muffleWarning")
  })
}

# A bare name is refused, because the name mcde on PyPI is not this project's.
pip_requirement <- function(source) {
  check_string(source)
  if (file.exists(source)) {
    if (dir.exists(source) && !file.exists(file.path(source, "mcde", "__init__.py"))) {
      abort(
        "The folder '", normalizePath(source), "' is not a checkout of mcde. Give the folder ",
        "that holds its pyproject.toml."
      )
    }
    return(normalizePath(source))
  }
  if (grepl("^git\\+[a-z]+://|^https://.*\\.(whl|zip|tar\\.gz)$", source)) {
    return(source)
  }
  if (grepl("^(https|ssh|file)://", source)) {
    return(paste0("git+", source))
  }
  if (grepl("^[^/@]+@[^/:]+:", source)) {
    return(paste0("git+ssh://", sub(":/?", "/", source)))
  }
  abort(
    "source must be the folder of a checkout of mcde, a wheel, or a git URL; got '", source,
    "', which is no URL and does not exist."
  )
}
