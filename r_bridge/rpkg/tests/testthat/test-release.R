# What release 0.1.1 offered and wrote. fixtures/record-release.R made the records.
source(test_path("fixtures", "surface.R"), local = TRUE)
source(test_path("fixtures", "readings.R"), local = TRUE)
recorded <- function(file) test_path("fixtures", "release-0.1.1", file)

# A later release may add optional arguments, where they displace none that is given by position.
keeps <- function(now, before) {
  by_position <- seq_len(match("...", names(before), length(before) + 1L) - 1L)
  is_old <- names(now) %in% names(before)
  identical(now[is_old], before) && all(is_old[by_position]) &&
    all(nzchar(now[!is_old & names(now) != "..."]))
}

test_that("exports and methods keep their arguments and defaults", {
  now <- public_surface()
  before <- dget(recorded("surface.txt"))
  expect_identical(setdiff(names(before), names(now)), character())
  for (name in names(before)) {
    expect_true(keeps(now[[name]], before[[name]]), label = name)
  }
})

test_that("only additions are allowed", {
  before <- c(a = "", b = "1", ... = "", c = "2")
  expect_true(keeps(c(before, new = "0"), before))
  expect_false(keeps(c(before, new = ""), before))
  expect_false(keeps(append(before, c(new = "0"), 1L), before))
  expect_false(keeps(replace(before, "b", "2"), before))
  expect_false(keeps(before[-4L], before))
})

test_that("saved results open whole, and still work", {
  results <- readRDS(recorded("results.rds"))
  before <- readRDS(recorded("readings.rds"))
  # The release's intervals for theta were symmetric, which was corrected. On a scale that is linear
  # throughout, they must be as recorded.
  local_python_constant("mcde.families._parameters", "_UNITS_OF_LINEAR_INTERVALS", 1e12)
  for (name in names(before)) {
    # The solver stops within 2e-8, and rounding can end it a step earlier or later.
    expect_equal(readings(results[[name]]), before[[name]], tolerance = 1e-6, label = name)
  }
})

test_that("abbreviated names of arguments keep their meaning", {
  now <- public_surface()
  before <- dget(recorded("surface.txt"))
  abbreviable <- function(x) names(x)[cumsum(names(x) == "...") == 0L]
  for (name in names(before)) {
    old <- abbreviable(before[[name]])
    short <- unlist(lapply(old, function(full) substring(full, 1L, seq_len(nchar(full)))))
    meant <- pmatch(short, old, duplicates.ok = TRUE)
    found <- pmatch(short, abbreviable(now[[name]]), duplicates.ok = TRUE)
    expect_identical(found[!is.na(meant)], meant[!is.na(meant)], label = name)
  }
  expect_match(mcde(two, "clayton", cov = "known-margins")$cov_type, "known margins")
  expect_error(mcde(two, "clayton", quadrant = "all"), "no option 'quadrant'", class = "mcde_error")
})
