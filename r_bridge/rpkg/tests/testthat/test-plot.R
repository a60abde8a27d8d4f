withr::local_pdf(NULL)
x <- withr::with_seed(1, clayton_rows(200, 2, dim = 3))
fit <- mcde(x, "clayton")

# The arguments of each call to a graphics routine, such as "C_contour", on the current page.
drawn <- function(routine, code) {
  grDevices::dev.control("enable")
  force(code)
  calls <- lapply(grDevices::recordPlot()[[1]], function(entry) as.list(entry[[2]]))
  lapply(Filter(function(call) identical(as.list(call[[1]])$name, routine), calls), `[`, -1)
}

test_that("the contours lie the same way round as the rows", {
  rotated <- mcde(cbind(-x[, 1], x[, 2]), "clayton", rotation = 90)
  contour <- drawn("C_contour", points <- plot(rotated, scale = "uniform"))[[1]]
  expect_equal(points, cbind(x1 = rank(-x[, 1]), x2 = rank(x[, 2])) / 201)
  point <- c(contour[[1]][120], contour[[2]][60])
  expect_equal(contour[[3]][120, 60], predict(rotated, point, "density", log = TRUE))
})

test_that("more columns give a panel a pair, and leave the graphical parameters alone", {
  kept <- c("mfrow", "mar", "oma", "cex", "mgp")
  before <- par(kept)
  expect_length(drawn("C_contour", plot(fit)), 3)
  expect_identical(par(kept), before)
  expect_identical(colnames(plot(fit, columns = c("x3", "x1"), main = "mine")), c("x3", "x1"))
  expect_identical(plot(fit, columns = c(3, 1)), plot(fit, columns = c("x3", "x1")))
})

test_that("outliers are marked", {
  spoiled <- rbind(c(NA, 1), c(0, 1), withr::with_seed(1, clayton_rows(200, 4)))
  robust <- reweight(mcde(spoiled, "clayton", missing = "drop"))
  marks <- drawn("C_plotXY", points <- plot(robust))[[2]][[1]]
  expect_equal(c(marks$x, marks$y), unname(points[1, ]))
})

test_that("col gives colours, which follow their rows", {
  expect_identical(drawn("C_plotXY", points <- plot(fit, col = 2:3))[[1]][[5]], rep(2:3, 100))
  expect_identical(ncol(points), 3L)
  expect_identical(drawn("C_plotXY", plot(fit, "tails", col = "blue"))[[1]][[5]], "blue")
  gaps <- pseudo_mle(replace(x[, 1:2], 2, NA), "clayton", missing = "drop")
  expect_identical(drawn("C_plotXY", plot(gaps, col = 1:200))[[1]][[5]], c(1L, 3:200))
})

test_that("uniform values are drawn where they are, with areas that follow the weights", {
  w <- rep(c(1, 0, 4, 1), 50)
  weighted <- pseudo_mle(x[, 1:2], "clayton", weights = w, margins = "uniform")
  dots <- drawn("C_plotXY", plot(weighted, scale = "uniform"))[[1]]
  expect_equal(cbind(dots[[1]]$x, dots[[1]]$y), x[w > 0, 1:2])
  expect_equal((dots[[7]] / dots[[7]][1])^2, w[w > 0])
  expect_equal(plot(weighted, "cdf")$model, predict(weighted, x[w > 0, 1:2]))
})

test_that("the other views draw what they say", {
  theta <- coef(fit)[[1]]
  table <- plot(fit, "cdf", difference = TRUE)
  expect_equal(table$empirical, empirical_copula(x))
  expect_equal(table$model, predict(fit, max_ranks(x)))

  tails <- plot(fit, "tails", columns = 1:2)
  tenth <- tails[tails$quantile == 0.1, ]
  expect_equal(tenth$empirical, sum(rank(x[, 1]) <= 20 & rank(x[, 2]) <= 20) / 20)
  expect_equal(tenth$model, (2 * 0.1^-theta - 1)^(-1 / theta) / 0.1)

  loss <- plot(fit, "loss")
  expect_identical(loss$theta[which.min(loss$loss)], theta)
  path <- plot(fit, "power", powers = c(0.1, 1))
  expect_equal(path$estimate, c(theta, coef(mcde(x, "clayton", power = 1))[[1]]))
  chosen <- select_power(x, "clayton", powers = c(0.1, 1), folds = 2)
  expect_equal(drawn("C_plotXY", plot(chosen))[[1]][[1]]$y, chosen$scores$excess)
})

test_that("a plot that cannot be drawn is explained", {
  expect_error(plot(fit, "pairs"), "which must be one of")
  expect_error(plot(fit, columns = 0:1), "columns must name or number")
  expect_error(plot(fit, "loss", param = "df"), "param must be one of 'theta'")
  wide <- pseudo_mle(withr::with_seed(1, clayton_rows(150, 2, dim = 11)), "clayton")
  expect_error(plot(wide), "columns = 1:3")
})

test_that("the tails have Python's band, and outlier marks have a legend", {
  band <- drawn("C_polygon", tails <- plot(fit, "tails"))[[1]]
  expect_equal(band[[2]], c(tails$low, rev(tails$high)))
  margins <- "mcde.plots._tails.tail_margins(mcde.MCDE(data, 'clayton').fit()._fit)"
  margins <- in_python(margins, x)
  expect_equal(tails$low, pmax(tails$model - margins, 0))
  expect_equal(tails$high, pmin(tails$model + margins, 1))

  robust <- reweight(mcde(rbind(c(0, 1, 0), withr::with_seed(1, clayton_rows(200, 4, 3))), "clayton"))
  label <- sprintf("outliers (%d)", sum(outliers(robust)))
  for (columns in list(1:2, 1:3)) {
    expect_identical(drawn("C_text", plot(robust, columns = columns))[[1]][[2]], label)
  }
  expect_length(drawn("C_text", plot(fit)), 0)
})
