clean <- withr::with_seed(1, as.data.frame(qnorm(clayton_rows(300, 2))))

# The one finding of check_data(), which a fit gives as a warning too.
expect_fault <- function(data, kind, column, remedy) {
  found <- check_data(data)
  expect_identical(unique(found$kind), kind)
  expect_identical(found$column, column)
  expect_match(found$message, remedy, fixed = TRUE)
  warned <- character()
  suppressWarnings(withCallingHandlers(
    mcde(data, "frank", quadrants = "all"),
    mcde_data_warning = function(w) warned <<- c(warned, conditionMessage(w))
  ))
  expect_match(warned, remedy, fixed = TRUE)
}

test_that("a clean table has no findings", {
  none <- data.frame(column = character(), kind = character(), rows = integer(), message = character())
  expect_identical(check_data(clean), none)
  expect_identical(check_data(replace(as.matrix(clean), 3, NA), missing = "drop"), none)
  expect_error(check_data(replace(as.matrix(clean), 3, NA)), "row 3", class = "mcde_error")
})

test_that("a row counter is found, and its remedy removes it", {
  file <- withr::local_tempfile()
  write.csv(clean, file)
  expect_fault(read.csv(file), "row counter", "X", "the row names (row.names= in read.csv)")
  expect_identical(nrow(check_data(read.csv(file, row.names = 1))), 0L)
  expect_fault(cbind(clean, year = rep(1991:2020, 10)), "date", "year", "make them the row names")
})

test_that("a missing-value code is found by its value", {
  coded <- within(clean, V2[seq(5, 300, 15)] <- -999)
  expect_fault(coded, "missing-value code", "V2", "Replace it by NA there")
  expect_identical(check_data(coded)$rows, 20L)
  expect_identical(nrow(check_data(replace(coded, coded == -999, NA), missing = "drop")), 0L)
})

test_that("prices and repeated rows are found, and their remedies run", {
  remedies <- list(
    list(EuStockMarkets[1:600, 1:2], "random walk", c("DAX", "SMI"), "diff(as.matrix(data))"),
    list(rbind(clean, clean), "repeated rows", "", "unique(data)")
  )
  for (case in remedies) {
    do.call(expect_fault, case)
    for (as_table in c(as.data.frame, as.matrix, ts)) {
      mended <- eval(str2lang(case[[4]]), list(data = as_table(case[[1]])))
      expect_false(case[[2]] %in% check_data(mended)$kind)
    }
  }
})

test_that("the numbers of a factor's levels are not taken for values", {
  grade <- replace(findInterval(clean$V1, c(-1, 0, 1)) + 1, 1:20 * 15, 99)
  expect_identical(check_data(cbind(clean, grade))$kind, "missing-value code")
  expect_identical(nrow(check_data(cbind(clean, grade = ordered(grade, 1:99)))), 0L)
})
