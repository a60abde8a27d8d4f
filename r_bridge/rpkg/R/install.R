# A virtual environment that has the Python package.

install_mcde <- function(source, envname = "r-mcde", python = NULL) {
  requirement <- pip_requirement(source)
  reticulate::virtualenv_create(check_string(envname), python = python, packages = FALSE)
  reticulate::virtualenv_install(envname, requirement)
  binary <- reticulate::virtualenv_python(envname)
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
