# A virtual environment with what the library needs, for a reticulate that cannot provide it.

install_mcde <- function(source, envname = "r-mcde", python = NULL) {
  check_carried()
  requirement <- if (!missing(source)) pip_requirement(source)
  binary <- prepare_environment(check_string(envname), python)
  stamp <- file.path(dirname(dirname(binary)), STAMP_FILE)
  unlink(stamp)
  if (is.null(requirement)) {
    pip(binary, "install", third_party_needs()$packages)
  } else {
    # pip takes new commits of the same version for the ones that it has.
    pip(binary, "install", "--force-reinstall", "--no-deps", requirement)
    pip(binary, "install", ask_python(binary, NEEDS_OF_INSTALLED))
    check_installed_version(binary)
    writeLines(installation_stamp(), stamp)
  }
  is_undecided <- !reticulate::py_available() && !nzchar(Sys.getenv("RETICULATE_PYTHON"))
  if (is_undecided) {
    reticulate::use_virtualenv(envname, required = TRUE)
  }
  message(
    "The environment '", envname, "' is ready. ",
    if (!is_undecided) "This session has chosen its Python already, so restart R.\n",
    "If a new session picks another Python, put this line in ~/.Renviron:\n",
    "  RETICULATE_PYTHON=", deparse(binary)
  )
  invisible(binary)
}

NEEDS_OF_INSTALLED <- paste(
  "from importlib.metadata import requires",
  "for need in requires('mcde') or []: 'extra ==' in need or print(need)",
  sep = "\n"
)

check_installed_version <- function(binary) {
  found <- ask_python(binary, "from importlib.metadata import version; print(version('mcde'))")
  if (!is_own_version(found)) {
    abort(
      "The source has version ", found, ", but this R package has ", own_version(), ", and goes on ",
      "using its own library. To change versions, install the R package from that source."
    )
  }
}

# The Python of the environment. One that was made from another Python is made again.
prepare_environment <- function(envname, python) {
  if (!is.null(python)) {
    python <- check_python(python)
  }
  if (reticulate::virtualenv_exists(envname)) {
    binary <- reticulate::virtualenv_python(envname)
    if (is.null(python) && is_usable(binary)) {
      return(binary)
    }
    if (!is.null(python) && identical(origin_of(binary), origin_of(python))) {
      return(binary)
    }
    python <- if (is.null(python)) find_python() else python
    remove_own_environment(envname, binary)
  }
  python <- if (is.null(python)) find_python() else python
  with_libraries_of(python, without_poetry_alarm(
    reticulate::virtualenv_create(envname, python = python, packages = FALSE)
  ))
  reticulate::virtualenv_python(envname)
}

# Any other environment may hold the user's own work.
remove_own_environment <- function(envname, binary) {
  if (envname != "r-mcde") {
    abort(
      "The environment '", envname, "' was made from another Python (",
      format(python_version(binary)), "). Choose a new envname, or remove it with ",
      "reticulate::virtualenv_remove(", deparse(envname), ")."
    )
  }
  message("Making the environment 'r-mcde' again, as it was made from another Python.")
  unlink(dirname(dirname(binary)), recursive = TRUE)
}

check_python <- function(python) {
  binary <- if (file.exists(check_string(python))) path.expand(python) else Sys.which(python)[[1L]]
  if (!is_usable(binary)) {
    version <- python_version(binary)
    abort(
      "'", python, "' ", if (is.na(version)) "is no Python" else c("is Python ", format(version)),
      ". ", python_wanted()
    )
  }
  binary
}

find_python <- function() {
  pyenv <- Sys.glob(file.path(Sys.getenv("PYENV_ROOT", "~/.pyenv"), "versions/3.1*/bin/python"))
  on_path <- Sys.which(c("python3", "python", paste0("python3.", 10:19)))
  found <- Find(is_usable, unname(c(Sys.getenv("RETICULATE_PYTHON"), on_path, pyenv)))
  if (is.null(found)) {
    abort("No suitable Python was found. ", python_wanted())
  }
  found
}

is_usable <- function(binary) {
  version <- python_version(binary)
  !is.na(version) && version >= "3.10" && (version < "3.12" || starts_recent_python())
}

starts_recent_python <- function() {
  has_py_require() || Sys.info()[["sysname"]] != "Linux"
}

python_wanted <- function() {
  c(
    "mcde needs Python 3.10 or later. ",
    if (!starts_recent_python()) "This reticulate stops at Python 3.11; from 1.41 on it does not. ",
    "Give the path of one to install_mcde(python = )."
  )
}

python_version <- function(binary) {
  answer <- ask_python(binary, "import sys; print('%d.%d' % sys.version_info[:2])")
  numeric_version(c(answer, "")[1L], strict = FALSE)
}

origin_of <- function(binary) {
  ask_python(binary, "import os, sys; print(os.path.realpath(sys.base_prefix), sys.version)")
}

# What the code prints, or nothing if it cannot run.
ask_python <- function(binary, code) {
  if (!file.exists(binary)) {
    return(character())
  }
  run <- function() system2(binary, c("-Ic", shQuote(code)), stdout = TRUE, stderr = FALSE)
  tryCatch(with_libraries_of(binary, run()), condition = function(failure) character())
}

pip <- function(binary, command, ...) {
  arguments <- c("-I", "-m", "pip", command, "--no-user", shQuote(c(...)))
  if (length(c(...)) > 0L && with_libraries_of(binary, system2(binary, arguments)) != 0L) {
    abort("pip failed, for the reason above.")
  }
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
