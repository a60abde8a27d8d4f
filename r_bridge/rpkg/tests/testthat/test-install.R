test_that("install_mcde takes a path or a URL, and never a bare name", {
  withr::local_dir(withr::local_tempdir())
  expect_error(install_mcde("."), "not a checkout of mcde")
  expect_identical(pip_requirement("https://host/mcde.git@v1"), "git+https://host/mcde.git@v1")
  expect_identical(pip_requirement("git+ssh://git@host/mcde"), "git+ssh://git@host/mcde")
  expect_identical(pip_requirement("git@host:team/mcde.git"), "git+ssh://git@host/team/mcde.git")
  expect_error(install_mcde("mcde"), "no URL and does not exist")
  dir.create("mcde")
  file.create("mcde/__init__.py")
  expect_identical(pip_requirement("."), normalizePath("."))
})

test_that("install_mcde makes an environment from a git URL or a path, and R then uses it", {
  # A checkout that builds with no download stands in for mcde's.
  home <- normalizePath(withr::local_tempdir())
  file.copy(test_path("fixtures", "checkout"), home, recursive = TRUE)
  python <- mcde_config()$python
  withr::local_dir(file.path(home, "checkout"))
  git <- function(...) system2("git", c("-c user.name=test -c user.email=test@localhost", ...), FALSE)
  expect_identical(c(git("-c init.defaultBranch=main init"), git("add ."), git("commit -m 1")), integer(3))
  writeLines("origin = 'path'", "mcde/__init__.py")
  output <- in_new_process(
    bquote({
      options(warn = 2)
      origin <- function(binary) system2(binary, c("-Ic", shQuote("import mcde; print(mcde.origin)")))
      origin(mcde::install_mcde(paste0("file://", getwd()), python = .(python)))
      origin(mcde::install_mcde("."))
      try(mcde::mcde_config())
    }),
    RETICULATE_PYTHON = NA, WORKON_HOME = file.path(home, "my environments"), PIP_NO_INDEX = "1"
  )
  expect_identical(intersect(output, c("git", "path")), c("git", "path"))
  expect_match(output, "Python in use is .*my environments/r-mcde/", all = FALSE)
})
