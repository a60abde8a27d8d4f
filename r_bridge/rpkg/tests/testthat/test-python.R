test_that("the Python in RETICULATE_PYTHON is the one in use", {
  skip_if(!nzchar(Sys.getenv("RETICULATE_PYTHON")), "RETICULATE_PYTHON is not set")
  folders <- normalizePath(dirname(c(mcde_config()$python, Sys.getenv("RETICULATE_PYTHON"))))
  expect_identical(folders[1], folders[2])
})

test_that("a broken, foreign or old Python package gets a message with the remedy", {
  sources <- c(
    "could not be loaded" = "raise ImportError('no numba')",
    "something else" = "",
    "has version 0.0.3" = "MCDE = __version__ = '0.0.3'"
  )
  for (expected in names(sources)) {
    folder <- withr::local_tempdir()
    writeLines(sources[[expected]], file.path(folder, "mcde.py"))
    output <- in_new_process(quote(mcde::mcde_config()), PYTHONPATH = folder)
    expect_match(paste(output, collapse = " "), paste0(expected, ".*install_mcde"))
  }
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
