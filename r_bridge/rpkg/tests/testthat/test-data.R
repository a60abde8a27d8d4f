test_that("every kind of table gives the same fit", {
  expected <- coef(mcde(two, "clayton"))
  ranks <- apply(two, 2, rank, ties.method = "min")
  tables <- list(
    as.data.frame(two), tibble::as_tibble(two), ts(two, frequency = 12), unname(two), ranks,
    data.frame(a = ordered(-ranks[, 1], sort(unique(-ranks[, 1]), TRUE)), b = scale(two[, 2])),
    data.frame(a = as.difftime(two[, 1], units = "days"), b = I(two[, 2]))
  )
  for (table in tables) {
    expect_identical(coef(mcde(table, "clayton")), expected)
  }
})

test_that("column names survive", {
  x <- three
  colnames(x) <- c(iconv("d\u00e9bit", "UTF-8", "latin1"), "", NA)
  expect_identical(mcde(x, "clayton")$columns, c("d\u00e9bit", "x2", "x3"))
})

test_that("NA of every type is an error, or drops its row", {
  complete <- data.frame(
    real = three[, 1], whole = as.integer(rank(three[, 2])), flag = three[, 3] > 0,
    grade = cut(three[, 1] + three[, 3], 9, ordered_result = TRUE)
  )
  for (column in names(complete)) {
    x <- complete
    x[c(7, 9), column] <- NA
    expect_error(mcde(x, "frank"), paste0(column, "' has 2 missing.*row 7"), class = "mcde_error")
    fit <- mcde(x, "frank", missing = "drop")
    expect_identical(coef(fit), coef(mcde(complete[-c(7, 9), ], "frank")))
    expect_identical(c(nobs(fit), fit$n_dropped), c(298L, 2L))
  }
  x$grade <- addNA(x$grade)
  expect_error(mcde(x, "frank"), "2 missing")
  expect_error(mcde(replace(two, 3, NaN), "frank"), "row 3")
})

test_that("a column that cannot be ranked is named", {
  with_column <- function(values) mcde(tibble::tibble(a = 1:9, bad = values), "frank")
  expect_error(with_column(Sys.Date() + 1:9), "'bad' holds dates")
  expect_error(with_column(letters[1:9]), "'bad' holds text")
  expect_error(with_column(factor(1:9)), "'bad' is a factor with no order")
  expect_error(with_column(1:9 + 1i), "'bad' holds complex")
  expect_error(with_column(as.list(1:9)), "'bad' holds a matrix or a list")
  expect_error(with_column(matrix(1:18, 9)), "'bad' holds a matrix or a list")
  expect_error(with_column(NA_character_), "'bad' has only missing")
  expect_error(with_column(c(1:8, Inf)), "'bad' holds an infinite")
  expect_error(with_column(structure(1:9 / 2, class = "integer64")), "'bad' holds 64-bit")
})

test_that("what is no table is refused", {
  expect_error(mcde(NULL, "frank"), "must be a matrix")
  expect_error(mcde(array(1:27, c(3, 3, 3)), "frank"), "must be a matrix")
  expect_error(mcde(two[, 1], "frank"), "one column")
  expect_error(mcde(two[0, ], "frank"), "empty")
  expect_error(mcde(data.frame(), "frank"), "empty")
})
