# install_mcde() makes an environment from a git URL or a path, and R then uses it. reticulate
# installs nothing during R CMD check, so check_rpkg.sh runs this apart, from this folder.
options(warn = 2)
python <- Sys.getenv("RETICULATE_PYTHON")
Sys.unsetenv(c("RETICULATE_PYTHON", "PYTHONPATH"))
home <- normalizePath(tempdir())
Sys.setenv(WORKON_HOME = file.path(home, "my environments"), PIP_NO_INDEX = "1")

# A checkout that builds with no download stands in for mcde's.
stopifnot(file.copy("checkout", home, recursive = TRUE))
setwd(file.path(home, "checkout"))
git <- function(command) {
  stopifnot(system2("git", c("-c user.name=test -c user.email=test@localhost", command)) == 0)
}
write_library <- function(origin, version = packageVersion("mcde")) {
  dir.create("mcde", showWarnings = FALSE)
  writeLines(sprintf("origin = '%s'\n__version__ = '%s'", origin, version), "mcde/__init__.py")
}
commit <- function(origin) {
  write_library(origin)
  git("add .")
  git(paste("commit -m", origin))
}
origin <- function(binary) {
  system2(binary, c("-Ic", shQuote("import mcde; print(mcde.origin)")), stdout = TRUE)
}
url <- paste0("file://", getwd())

# An earlier attempt left an environment of a Python that is too old.
left_over <- file.path(Sys.getenv("WORKON_HOME"), "r-mcde", "bin")
dir.create(left_over, recursive = TRUE)
for (name in c("python", "activate")) writeLines("#!/bin/sh\necho 3.9", file.path(left_over, name))
Sys.chmod(file.path(left_over, "python"), "755")
stopifnot(file.create(file.path(dirname(left_over), "pyvenv.cfg")))

git("-c init.defaultBranch=main init")
commit("first")
stopifnot(identical(origin(mcde::install_mcde(url, python = python)), "first"))
write_library("other", "0.0.3")
stopifnot(grepl("has version 0.0.3", tryCatch(mcde::install_mcde("."), mcde_error = conditionMessage)))
commit("second")
stopifnot(identical(origin(mcde::install_mcde(url, python = python)), "second"))

setwd(home)
mcde:::start_library()
stopifnot(
  identical(reticulate::import("mcde")$origin, "second"),
  grepl("my environments/r-mcde/", reticulate::py_config()$python)
)
