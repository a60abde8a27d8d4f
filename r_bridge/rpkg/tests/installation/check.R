# install_mcde() makes an environment from a git URL or a path, and R then uses it. reticulate
# installs nothing during R CMD check, so check_rpkg.sh runs this apart, from this folder.
options(warn = 2)
python <- Sys.getenv("RETICULATE_PYTHON")
Sys.unsetenv("RETICULATE_PYTHON")
home <- normalizePath(tempdir())
Sys.setenv(WORKON_HOME = file.path(home, "my environments"), PIP_NO_INDEX = "1")

# A checkout that builds with no download stands in for mcde's.
stopifnot(file.copy("checkout", home, recursive = TRUE))
setwd(file.path(home, "checkout"))
for (command in c("-c init.defaultBranch=main init", "add .", "commit -m first")) {
  stopifnot(system2("git", c("-c user.name=test -c user.email=test@localhost", command)) == 0)
}
writeLines("origin = 'path'", "mcde/__init__.py")

origin <- function(binary) {
  system2(binary, c("-Ic", shQuote("import mcde; print(mcde.origin)")), stdout = TRUE)
}
stopifnot(
  identical(origin(mcde::install_mcde(paste0("file://", getwd()), python = python)), "git"),
  identical(origin(mcde::install_mcde(".")), "path"),
  grepl(
    "something else.*Python in use is .*my environments/r-mcde/",
    tryCatch(mcde::mcde_config(), mcde_setup_error = conditionMessage)
  )
)
