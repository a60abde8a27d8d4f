withr::local_pdf(NULL)
u <- withr::with_seed(1, clayton_rows(120, 2))
x <- data.frame(a = qlnorm(u[, 1], 1, 0.5), b = qnorm(u[, 2], 10, 2))
fit <- pseudo_mle(x, "clayton")
model <- joint(fit, x, list(a = "lognormal", b = "normal"))
reticulate::py_run_string("from scipy import stats")
in_python_too <- "mcde.PseudoMLE(data, 'clayton').fit().joint(data, [stats.lognorm, stats.norm])"

standard <- list("normal", loc = 0, scale = 1)
known <- joint(
  pseudo_mle(x, "clayton", fixed = c(theta = 2)),
  margins = list(a = list("exp", loc = 0, scale = 2), b = standard)
)
clayton <- function(u, v) (u^-2 + v^-2 - 1)^(-1 / 2)
at <- c(a = 3, b = 1)
p <- c(pexp(3, 1 / 2), pnorm(1))
both_below <- clayton(p[1], p[2])

test_that("a fixed model gives the closed forms", {
  both_above <- 1 - sum(p) + both_below
  expect_equal(probability(known, above = at)$value, both_above)
  expect_equal(as.numeric(probability(known, below = rev(at))), both_below)
  given_range <- probability(known, above = at[1], given = list(b = c(1, Inf)))
  expect_equal(given_range$value, both_above / (1 - p[2]))
  expect_equal(return_period(known, at, "or", rate = 4)$value, 1 / (4 * (1 - both_below)))
  kendall <- both_below + (both_below - both_below^3) / 2
  expect_equal(return_period(known, at, "kendall")$value, 1 / (1 - kendall), tolerance = 1e-6)
  v <- (1 + p[1]^-2 * (0.9^(-2 / 3) - 1))^(-1 / 2)
  expect_equal(quantile(known, "b", 0.9, given = at[1])$value, qnorm(v), tolerance = 1e-7)
  expect_equal(return_period(known, design_event(known, 50))$value, 50, tolerance = 1e-6)

  expect_equal(predict(known, rev(at), log = TRUE), log(both_below))
  density <- 3 * prod(p)^-3 * both_below^5 * dexp(3, 1 / 2) * dnorm(1)
  expect_equal(predict(known, rbind(day = unname(at)), "density"), c(day = density))
  expect_equal(to_unit(known, at), cbind(a = p[1], b = p[2]))
  expect_equal(from_unit(known, p), data.frame(a = 3, b = 1))

  expect_output(print(given_range), "P\\(a > 3 given b > 1\\): 0.*No sampling error")
  expect_equal(c(confint(given_range)), rep(given_range$value, 2))
})

test_that("a copula object takes fixed margins, and agrees with mvdc", {
  skip_if_not_installed("copula")
  copula <- copula::rotCopula(copula::gumbelCopula(2), c(TRUE, FALSE))
  ours <- joint(copula, margins = list(z = list("gamma", a = 2, scale = 3), y = "normal"))
  theirs <- copula::mvdc(copula, c("gamma", "norm"), list(list(shape = 2, scale = 3), list(sd = 1)))
  expect_equal(predict(ours, c(y = 0.5, z = 4)), copula::pMvdc(c(4, 0.5), theirs))
  expect_equal(predict(ours, c(4, 0.5), "density"), copula::dMvdc(c(4, 0.5), theirs))
  expect_error(joint(copula, margins = "gev"), "lacks c", class = "mcde_error")
  expect_error(joint(copula, x), "only fixed margins")
})

test_that("the parameters relate to R's as the help says", {
  quantiles <- list(
    list(list("gev", c = -0.2, loc = 1, scale = 2), 1 + 2 * ((-log(0.9))^-0.2 - 1) / 0.2),
    list(list("gpd", c = 0.2, loc = 0, scale = 2), 2 * (0.1^-0.2 - 1) / 0.2),
    list(list("gumbel", loc = 1, scale = 2), 1 - 2 * log(-log(0.9))),
    list(list("lnorm", s = 2, loc = 0, scale = exp(1)), qlnorm(0.9, 1, 2)),
    list(list("weibull", c = 2, loc = 0, scale = 3), qweibull(0.9, 2, 3)),
    list(list("unif", loc = 1, scale = 2), qunif(0.9, 1, 3)),
    list(list("nbinom", n = 3, p = 0.2, loc = 0), qnbinom(0.9, 3, 0.2)),
    list(list("geom", p = 0.2, loc = -1), qgeom(0.9, 0.2))
  )
  for (case in quantiles) {
    expect_equal(from_unit(joint(fit, margins = case[[1]]), c(0.9, 0.9))$a, case[[2]])
  }
})

test_that("margins are fitted by likelihood, with what is fixed left alone", {
  spread <- function(x, centre = mean(x)) sqrt(mean((x - centre)^2))
  expected <- c(spread(log(x$a)), 0, exp(mean(log(x$a))), mean(x$b), spread(x$b))
  expect_equal(unname(coef(summary(model))[, 1]), expected, tolerance = 1e-5)
  held <- summary(joint(fit, cbind(day = "Monday", x[2:1]), list(b = list("normal", loc = 9))))
  expect_equal(coef(held)[, 1], c("b: loc" = 9, "b: scale" = spread(x$b, 9)), tolerance = 1e-5)
  expect_output(print(held), "Clayton.*120 rows.*empirical.*b: scale")
  expect_output(print(summary(known)), "expon \\(fixed\\).*margins are fixed")
})

test_that("answers, intervals and draws are Python's", {
  chance <- probability(model, above = c(a = 5), given = list(b = c(12, Inf)))
  question <- ".probability({'x1': 5}, given={'x2': (12, None)})"
  expect_as_python(
    c(chance$value, confint(chance, level = 0.9)),
    paste0("(lambda p: [p.value, *p.conf_int(0.1)])(", in_python_too, question, ")"), x
  )
  draws <- simulate(model, 8, seed = 3, given = list(b = c(-Inf, 8)), quasi = TRUE)
  expect_named(draws, c("a", "b"))
  call <- sprintf(".rvs(8, %s, given={'x2': (None, 8)}, quasi=True)", python_seed(3))
  expect_as_python(draws, paste0(in_python_too, call), x)

  total <- risk(model, function(x) x$a + 2 * x$b, 0.9, size = 1024, seed = 2)
  call <- sprintf(".risk(lambda x: x.x1 + 2 * x.x2, 0.9, size=1024, rng=%s)", python_seed(2))
  expect_as_python(
    c(total$value, total$numerical_error, confint(total)),
    paste0("(lambda r: numpy.c_[r.value, r.numerical_error, r.conf_int()])(", in_python_too, call, ")"),
    x
  )
  expect_output(print(total), "Monte Carlo error.*expected_shortfall")
})

test_that("risk has the closed form, from a data frame or a matrix", {
  found <- risk(known, function(x) x %*% c(0, 1), 0.95, seed = 1, as_matrix = TRUE)
  exact <- c(qnorm(0.95), dnorm(qnorm(0.95)) / 0.05, 0)
  expect_true(all(abs(found$value - exact) < 5 * found$numerical_error))
  expect_identical(found$expected_shortfall, found$value[[2]])
})

test_that("the trouble of a loss reaches R, and a changed loss gets no interval", {
  small <- function(loss) risk(known, loss, 0.9, size = 512, seed = 1)
  expect_error(small(function(x) stop("no price")), "loss failed: no price", class = "mcde_error")
  expect_error(small(function(x) max(x$a, 0)), "pmax")
  expect_warning(expect_error(small(function(x) log(x$b)), "not finite at a = .*b = -"), "NaN")
  shift <- 0
  moved <- small(function(x) x$b + shift)
  shift <- 1
  expect_error(confint(moved), "may have changed")

  withr::local_seed(5)
  before <- .Random.seed
  noisy <- small(function(x) x$b + rnorm(nrow(x)))
  expect_equal(confint(noisy)[, 1], noisy$value)
  expect_identical(.Random.seed, before)
})

test_that("ordered levels keep their labels, and dropped rows stay out", {
  grades <- c("low", "none seen", "mid", "high")
  graded <- data.frame(a = x$a, grade = ordered(grades[-2][findInterval(x$b, c(9, 12)) + 1], grades))
  graded$grade[3] <- NA
  w <- rep(c(0, 1, 1, 2), 30)
  mixed <- joint(pseudo_mle(graded, "clayton", missing = "drop", weights = w, ties = "interval"), graded)
  share <- weighted.mean(graded$grade > "low", w, na.rm = TRUE)
  expect_equal(probability(mixed, above = c(grade = "low"))$value, share)
  draws <- simulate(mixed, 50, seed = 1, given = list(grade = c("low", Inf)))
  expect_identical(levels(draws$grade), grades)
  expect_setequal(as.character(draws$grade), c("mid", "high"))
  expect_identical(quantile(mixed, "grade", 0.95)$value, "high")
  expect_equal(predict(mixed, list(a = Inf, grade = "low")), 1 - share)
  expect_error(probability(mixed, c(grade = "top")), "no level 'top'")
  expect_error(probability(mixed, c(a = 1, grade = "low")), "use list")
})

test_that("mistakes are errors, and Python's advice is spelled as R", {
  plain <- joint(fit, x)
  expect_error(probability(plain, c(a = 1e3)), "such as 'gev'", class = "mcde_error")
  expect_warning(predict(plain, c(1e3, 10)), "pareto-tails", class = "mcde_accuracy_warning")
  expect_error(joint(fit, x - 5, "gamma"), 'list("gamma", loc = NA)', fixed = TRUE)
  expect_error(joint(fit, x[120:1, ]), "not the fit's own")
  expect_error(joint(fit, margins = "normal"), "Pass it as data")
  expect_error(joint(fit, x, "gve"), "no margin 'gve'")
  expect_error(joint(fit, x, list("normal", mean = 0)), "no parameter 'mean'")
  expect_error(joint(fit, x, list(c = "t")), "columns are a, b")
  expect_error(joint(fit, x, list(a = list("t", 4))), "A margin is a name")
  expect_error(joint(fit, x, tail_share = 0.2), "pareto-tails")
  expect_error(probability(fit, at), "joint(fit, data)", fixed = TRUE)
  expect_error(probability(model, c(3, 1)), "must name each")
  expect_error(probability(model, c(a = 1, a = 2)), "must name each")
  expect_error(simulate(model, given = list(a = c(1, NA))), "Inf for an open end")
  expect_error(predict(model, c(a = 1, c = 2)), "must have the columns a, b")
  expect_error(quantile(model, "a", c(0.1, 0.9)), "one probability")
  for (call in expression(
    joint(fit, x, tail = 0.1), simulate(model, condition = at), summary(model, alpha = 0.1),
    quantile(model, "a", 0.5, type = 7), predict(model, at, se = TRUE), risk(model, rowSums, rng = 1),
    confint(probability(known, at), alpha = 0.1)
  )) {
    expect_error(eval(call), "has no option", class = "mcde_error")
  }
})

test_that("an answer prints its interval, and a joint survives Python's file", {
  file <- withr::local_tempfile()
  answer <- quantile(model, "a", 0.99)
  expect_output(print(answer), sprintf("%.4g, 95%% interval \\[%.4g", answer$value, confint(answer)[1]))

  write_mcde(model, file)
  loaded <- read_mcde(file)
  expect_identical(loaded, replace(model, "observed", list(NULL)))
  expect_error(plot(loaded), "Pass data")
  expect_error(write_mcde(model, file, remove_data = TRUE), "parametric margins")
  expect_error(print(replace(model, "format", FORMAT + 1L)), "Upgrade the package")
})

test_that("plots draw the model's numbers", {
  before <- par("mfrow", "mar")
  qq <- plot(model)$b
  expect_identical(par("mfrow", "mar"), before)
  estimates <- coef(summary(model))[4:5, 1]
  expect_equal(qq$data, sort(x$b))
  expect_equal(qq$margin, qnorm((1:120 - 0.5) / 120, estimates[1], estimates[2]))
  expect_true(all(qq$low < qq$margin & qq$margin < qq$high))
  expect_equal(plot(known, "simulated", data = x, seed = 4), simulate(known, 500, seed = 4))

  curve <- plot(model, "return_periods", periods = 20, kind = "or")[["20"]]
  expect_equal(predict(model, curve$line[c(70, 101, 130), ]), rep(0.95, 3), tolerance = 1e-6)
  # The band comes from a grid, and from a quarter of the interval's replicates.
  edge <- curve$band[which.max(curve$band$x > 1.2 * curve$design_event[1]), ]
  ends <- function(b) confint(return_period(model, c(a = edge$x, b = b), "or"))
  expect_equal(ends(edge$high)[1], 20, tolerance = 0.1)
  expect_gt(predict(model, c(edge$x, edge$high)), 0.95)
  expect_lt(predict(model, c(edge$x, edge$low)), 0.95)
})
