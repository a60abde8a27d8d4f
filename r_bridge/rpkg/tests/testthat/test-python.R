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
