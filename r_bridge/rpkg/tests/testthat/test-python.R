test_that("the Python in RETICULATE_PYTHON is the one in use", {
  skip_if(!nzchar(Sys.getenv("RETICULATE_PYTHON")), "RETICULATE_PYTHON is not set")
  folders <- normalizePath(dirname(c(mcde_config()$python, Sys.getenv("RETICULATE_PYTHON"))))
  expect_identical(folders[1], folders[2])
})

test_that("the package carries the library, and asks only for what that needs from others", {
  needs <- third_party_needs()
  expect_identical(needs$python, ">=3.10")
  expect_match(needs$packages, "^[a-z]+>=[0-9.]+$")
  expect_true(any(startsWith(needs$packages, "numba")) && !any(startsWith(needs$packages, "mcde")))
  expect_identical(mcde_config()$mcde_version, own_version())
  skip_if_not(has_py_require())
  asked <- getExportedValue("reticulate", "py_require")()$packages
  expect_setequal(setdiff(asked, "numpy"), needs$packages)
})

test_that("another mcde is passed over, and a broken Python gets a message with the remedy", {
  folder <- withr::local_tempdir()
  dir.create(file.path(folder, "mcde"))
  writeLines("raise ImportError('the foreign one')", file.path(folder, "mcde", "__init__.py"))
  writeLines("raise ImportError('no numba')", file.path(folder, "numba.py"))
  output <- in_new_process(PYTHONPATH = folder, quote({
    try(mcde::mcde_config())
    reticulate::py_run_string("import sys, types; sys.modules['mcde'] = types.SimpleNamespace(__version__='0.0.3')")
    mcde::mcde_config()
  }))
  expect_match(paste(output, collapse = " "), "no numba.*install_mcde.*imported already, in version 0.0.3")
})

test_that("install_mcde asks for Python 3.10 or later", {
  skip_on_os("windows")
  old <- withr::local_tempfile(lines = c("#!/bin/sh", "echo 3.9"))
  Sys.chmod(old, "755")
  expect_error(install_mcde(python = old), "is Python 3.9. mcde needs Python 3.10 or later")
  expect_error(install_mcde(python = "no such program"), "is no Python")
  withr::local_envvar(RETICULATE_PYTHON = old, PATH = dirname(mcde_config()$python))
  expect_true(python_version(find_python()) >= "3.10")
})

test_that("Python's children load the same libpython as their parent", {
  python <- mcde_config()$python
  version <- reticulate::import("sys")$version
  asking <- c("-c", "import sys; print(sys.version)")
  expect_identical(with_libraries_of(python, system2(python, shQuote(asking), TRUE)), version)
  run <- reticulate::import("subprocess")$check_output
  with(glue()$own_libraries_first(), {
    expect_identical(trimws(run(c(python, asking), text = TRUE)), version)
  })
})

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

test_that("a script shows a progress bar only if it asks for one", {
  skip_if(interactive())
  local_python_constant("mcde._progress", "_SHOW_AFTER_SECONDS", 0)
  shown <- function(work) trimws(reticulate::py_capture_output(work, "stderr"))
  expect_identical(shown(fit <- mcde(three, "clayton", pairwise = TRUE)), "")
  expect_match(shown(bootstrap_fit(fit, 2, progress = TRUE)), "bootstrap")
})
