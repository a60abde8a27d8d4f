# Families that R learns of from Python's registry.
weak <- withr::with_seed(1, clayton_rows(300, 0.4, dim = 3))
u <- rbind(c(0.2, 0.5), c(0.9, 0.6))

test_that("AMH and BB1 fits are Python's, and have their closed forms", {
  amh <- mcde(weak[, 1:2], "amh")
  expect_as_python(coef(amh), "mcde.MCDE(data, 'amh').fit().params", weak[, 1:2])
  expect_equal(predict(amh, u), u[, 1] * u[, 2] / (1 - coef(amh)[[1]] * (1 - u[, 1]) * (1 - u[, 2])))

  bb1 <- pseudo_mle(two, "bb1")
  expect_named(coef(bb1), c("theta", "delta"))
  expect_as_python(vcov(bb1), "mcde.PseudoMLE(data, 'bb1').fit().cov_params()", two)
  theta <- coef(bb1)[["theta"]]
  delta <- coef(bb1)[["delta"]]
  expect_equal(predict(bb1, u), (1 + rowSums((u^-theta - 1)^delta)^(1 / delta))^(-1 / theta))
  expect_error(mcde(three, "bb1"), "2 columns", class = "mcde_error")
})

test_that("their fits print, draw, plot and save", {
  withr::local_pdf(NULL)
  file <- withr::local_tempfile()
  for (fit in list(pseudo_mle(weak, "amh"), pseudo_mle(two, "bb1", rotation = 180))) {
    expect_output(print(summary(fit)), toupper(fit$family))
    expect_identical(dim(simulate(fit, 3, seed = 1)), c(3L, length(fit$columns)))
    expect_no_error(plot(fit))
    expect_no_error(plot(fit, "loss", param = rev(names(coef(fit)))[1]))
    write_mcde(fit, file)
    expect_identical(read_mcde(file)[-2], fit[-2]) # all but the call
  }
})

test_that("AMH goes to and from amhCopula", {
  skip_if_not_installed("copula")
  fit <- pseudo_mle(weak[, 1:2], copula::rotCopula(copula::amhCopula()))
  expect_identical(fit$json, pseudo_mle(weak[, 1:2], "amh", rotation = 180)$json)
  expect_equal(copula::dCopula(u, as_copula(fit)), predict(fit, u, "density"), tolerance = 1e-9)
  expect_equal(copula::pCopula(u, as_copula(fit)), predict(fit, u), tolerance = 1e-9)
  expect_error(as_copula(mcde(weak, "amh")), "cannot make this amhCopula", class = "mcde_error")
})

test_that("BB1 has no class in copula, and is VineCopula's family 7", {
  fit <- pseudo_mle(two, "bb1")
  expect_error(as_copula(fit), "no class for the family", class = "mcde_error")
  skip_if_not_installed("VineCopula")
  pair <- VineCopula::BiCop(7, coef(fit)[["theta"]], coef(fit)[["delta"]])
  expect_equal(VineCopula::BiCopPDF(u[, 1], u[, 2], pair), predict(fit, u, "density"), tolerance = 1e-9)
  expect_equal(VineCopula::BiCopCDF(u[, 1], u[, 2], pair), predict(fit, u), tolerance = 1e-9)
})

test_that("as_copula knows the class, also of a fit that release 0.1.1 saved", {
  skip_if_not_installed("copula")
  classes <- c(
    clayton = "claytonCopula", gumbel = "gumbelCopula", frank = "frankCopula", joe = "joeCopula",
    gaussian = "normalCopula", t = "tCopula"
  )
  fits <- lapply(names(classes), function(family) suppressWarnings(pseudo_mle(two, family)))
  fits <- c(fits, lapply(fits, `attr<-`, "r_class", NULL), list(pseudo_mle(weak[, 1:2], "amh")))
  expect_identical(vapply(lapply(fits, as_copula), class, ""), unname(c(classes, classes, "amhCopula")))
})
