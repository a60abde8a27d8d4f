x <- withr::with_seed(1, clayton_rows(250, 3, dim = 4))
x <- withr::with_seed(2, cbind(a = x[, 1], b = 1 - x[, 2], c = x[, 3], d = pnorm(qnorm(x[, 3]) + rnorm(250))))
families <- c("clayton", "gaussian")
fit <- select_vine(x, families, estimator = "likelihood")
u <- withr::with_seed(1, matrix(runif(20), 5))

test_that("a vine is Python's", {
  expect_as_python(
    list(coef(fit), vcov(fit), confint(fit, level = 0.9), logLik(fit), simulate(fit, 2, seed = 1)),
    sprintf(paste(
      "(lambda r: numpy.concatenate([numpy.ravel(each, order='F') for each in",
      "(r.params, r.cov_params(), r.conf_int(0.1), r.llf, r.copula.rvs(2, %s))]))",
      "(mcde.select_vine(data, ['clayton', 'gaussian'], estimator='likelihood'))"
    ), python_seed(1)),
    x
  )
  expect_equal(sum(augment(fit)$.log_density), as.numeric(logLik(fit)))
  expect_identical(tidy(fit)$term, names(coef(fit)))
  expect_identical(rbind(glance(fit), glance(pseudo_mle(x, "gaussian")))$family[1], "vine")
  expect_output(print(fit), "250 rows, 4 columns.*clayton (90|270)")
  expect_output(print(summary(fit)), "Edges.*lower tail.*theta\\[")
  expect_equal(summary(fit)$edges[["2.5 %"]], unname(implied_dependence(fit)[, 2]))
  expect_identical(colnames(bootstrap_fit(fit, 3)$replicates), names(coef(fit)))
  expect_equal(predict(fit, predict(fit, u, "rosenblatt"), "inverse_rosenblatt"), u, ignore_attr = TRUE)
  found <- predict(fit, c(0.5, 1, 1, 0.9), return_error = TRUE)
  expect_true(found[, "value"] > 0.4 && found[, "value"] < 0.5 && found[, "error"] < 0.005)
})

test_that("a vine keeps its trees through update, files and a joint", {
  expect_equal(coef(update(fit, families = NULL, structure = fit, keep_families = TRUE)), coef(fit), tolerance = 1e-5)
  chain <- update(fit, ~ . - d, structure = list(c("a", "c"), 2:3))
  expect_identical(rownames(chain$edges), c("a, c", "b, c"))
  file <- withr::local_tempfile()
  write_mcde(fit, file)
  expect_identical(read_mcde(file)[-2], fit[-2]) # all but the call
  expect_equal(predict(joint(fit, x, list("uniform", loc = 0, scale = 1)), u, "density"), predict(fit, u, "density"))
  expect_error(update(fit, structure = list(0:1)), "An edge must name or number")
})

test_that("a reweighted vine flags rows, and its pairs keep their labels", {
  x[1, 1] <- NA
  x[2, ] <- c(0.999, 0.999, 0.001, 0.999)
  rownames(x) <- paste0("id", 1:250)
  robust <- select_vine(x, families, estimator = "reweighted", missing = "drop", truncation = 2)
  expect_identical(outliers(robust)[1:3], c(id1 = NA, id2 = TRUE, id3 = FALSE))
  expect_error(logLik(robust), "estimator = \"likelihood\"")
  pair <- vine_pair(robust, "c", 4)
  rows <- augment(pair, x)
  expect_identical(rows$d, unname(x[names(fitted(pair)), "d"]))
  expect_identical(rank(rows$d), rank(unname(pseudo_observations(pair)[, "d"])))
  expect_equal(implied_dependence(pair)[1, 1], robust$edges["c, d", "tau"], tolerance = 0.02)
  expect_error(vine_pair(fit, "b", "d"), "does not join b and d")
  expect_error(goodness_of_fit(robust), "vine_pair(fit, ", fixed = TRUE)
})

test_that("the plot has every edge of its trees", {
  withr::local_pdf(NULL)
  trees <- plot(fit, trees = 1:2)
  expect_identical(c(trees[[1]]$taus, trees[[2]]$taus), fit$edges$tau[1:5])
  expect_identical(trees[[1]]$nodes[trees[[1]]$ends], c(fit$edges$first[1:3], fit$edges$second[1:3]))
  expect_error(plot(fit, "tails"), "vine_pair")
})

test_that("a fit goes to an RVineMatrix with its density", {
  skip_if_not_installed("VineCopula")
  others <- list(
    pseudo_mle(x, "gaussian"), pseudo_mle(x, "t", fixed = c(df = 5)),
    pseudo_mle(x[, c(2, 1, 3, 4)], "clayton", rotation = 90)
  )
  for (each in c(list(fit), others)) {
    expect_equal(VineCopula::RVinePDF(u, as_vinecopula(each)), predict(each, u, "density"), tolerance = 1e-8)
  }
  expect_identical(as_vinecopula(fit)$names, colnames(x))
  expect_error(as_vinecopula(pseudo_mle(x[, -2], "gumbel")), "is no vine")
  stranded <- select_vine(x[, 3:4], "plackett", estimator = "likelihood")
  expect_error(as_vinecopula(stranded), "pair \\(c, d\\).*cannot cross", class = "mcde_error")
})

test_that("an RVineMatrix comes back with its density, or gives its trees", {
  skip_if_not_installed("VineCopula")
  lower <- function(...) replace(diag(0, 4), lower.tri(diag(4)), c(...))
  trees <- lower(1, 3, 2, 1, 3, 1) + diag(c(4, 2, 3, 1))
  theirs <- VineCopula::RVineMatrix(
    trees, lower(5, 23, 104, 2, 37, 224), lower(2, -1, 2, 0.4, -0.5, -2), lower(0, 0, 0.5, 6, -1.5, 0.7),
    names = colnames(x)
  )
  ours <- as_vine(theirs)
  expect_equal(predict(ours, u, "density"), VineCopula::RVinePDF(u, theirs), tolerance = 1e-8)
  expect_equal(VineCopula::RVinePDF(u, as_vinecopula(ours)), VineCopula::RVinePDF(u, theirs), tolerance = 1e-8)
  margins <- list(d = "exp", a = "uniform", b = "uniform", c = "uniform")
  model <- joint(theirs, margins = margins)
  expect_equal(predict(model, u, "density"), dexp(u[, 4]) * predict(ours, cbind(u[, 1:3], pexp(u[, 4])), "density"))
  pairs <- function(vine) sort(with(vine$edges, paste(tree, pmin(first, second), pmax(first, second))))
  bare <- VineCopula::RVineMatrix(trees, names = colnames(x))
  expect_identical(pairs(select_vine(x[, 4:1], "gaussian", estimator = "likelihood", structure = bare)), pairs(ours))
})
