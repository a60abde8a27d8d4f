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

# Parameters are fixed, since what is tested is their way across.
members <- list(
  bb1 = c(theta = 0.5, delta = 1.4), bb6 = c(theta = 1.3, delta = 1.4), bb7 = c(theta = 1.3, delta = 0.8),
  bb8 = c(theta = 3, delta = 0.7), tawn = c(psi1 = 0.6, psi2 = 1, theta = 2), galambos = c(theta = 1),
  `husler-reiss` = c(theta = 1.2), plackett = c(theta = 4)
)
member <- function(family, rotation) {
  suppressWarnings(pseudo_mle(weak[1:50, 1:2], family, rotation, fixed = members[[family]]))
}

test_that("families cross to the copula package and back, or say that they cannot", {
  expect_error(as_copula(member("bb1", 0)), "no class for the family.*as_vinecopula", class = "mcde_error")
  skip_if_not_installed("copula")
  for (family in c("tawn", "galambos", "husler-reiss", "plackett")) {
    fit <- member(family, 90)
    expect_equal(copula::dCopula(u, as_copula(fit)), predict(fit, u, "density"), tolerance = 1e-8)
    # The package has no Husler-Reiss CDF at 1, which it needs for that of a rotation.
    whole <- if (family == "husler-reiss") member(family, 0) else fit
    expect_equal(copula::pCopula(u, as_copula(whole)), predict(whole, u), tolerance = 1e-8)
    if (family != "tawn") {
      expect_equal(copula_record(as_copula(fit))[c(1, 4, 5)], fitted_record(fit)[c(1, 4, 5)], ignore_attr = TRUE)
    }
  }
})

test_that("families cross to VineCopula and back, or say that they cannot", {
  skip_if_not_installed("VineCopula")
  for (k in 1:6) {
    fit <- member(c("bb1", "bb6", "bb7", "bb8", "tawn", "tawn")[k], c(0, 90, 180, 270, 90, 180)[k])
    pair <- as_vinecopula(fit)
    expect_equal(VineCopula::BiCopPDF(u[, 1], u[, 2], pair), predict(fit, u, "density"), tolerance = 1e-8)
    expect_equal(predict(joint(pair, margins = "uniform"), u), predict(fit, u))
  }
  expect_error(as_vinecopula(member("plackett", 0)), "no Plackett", class = "mcde_error")
  expect_identical(pseudo_mle(two, VineCopula::BiCop(14, 2))$json, pseudo_mle(two, "gumbel", 180)$json)
})

test_that("independence is a fit with no parameter", {
  fit <- pseudo_mle(weak, "independence")
  expect_output(print(fit), "No parameters")
  expect_output(print(summary(fit)), "nothing to estimate")
  expect_identical(dim(tidy(fit, conf.int = TRUE)), c(0L, 7L))
  expect_identical(c(AIC(fit), dim(vcov(fit)), dim(confint(fit, level = 0.9))), c(0, 0, 0, 0, 2))
  expect_equal(predict(fit, c(0.2, 0.5, 0.3)), 0.03)
  expect_lt(goodness_of_fit(fit, 99, method = "multiplier")$p.value, 0.05)
  skip_if_not_installed("copula")
  expect_identical(pseudo_mle(weak, as_copula(fit))$json, fit$json)
})

test_that("every family can be a candidate", {
  chosen <- withr::with_seed(1, suppressWarnings(classes = "mcde_contamination_warning", select_family(
    weak[1:100, ], "all",
    rotations = 0, folds = 2, estimator = "likelihood"
  )))
  expect_true(all(c("amh", "independence", "t") %in% tidy(chosen)$candidate))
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
