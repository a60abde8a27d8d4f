# Estimators built from R's own functions. Only `review` is given mcde's estimate.
# A model is a copula's description with fixed, shape, lower and upper for each parameter, and a
# grid if only one is free. With `uniform` its data are on the copula scale, and are not ranked.

with_free <- function(spec, free) {
  spec$params[!spec$fixed] <- free
  spec
}

# The data to which the unrotated family is fitted.
unrotated <- function(x, spec) {
  x[, spec$flip] <- isTRUE(spec$uniform) - x[, spec$flip]
  x
}

on_unit_scale <- function(x, spec) if (isTRUE(spec$uniform)) x else copula::pobs(x)

plain <- function(spec) spec[names(spec) != "flip"]

divergence_loss <- function(divergence, p, C, c, weights = 1) {
  average <- function(terms) mean(weights * terms) / mean(weights)
  if (divergence == "gamma") {
    C <- C / if (p == -1) exp(average(log(C))) else average(C^(p + 1))^(1 / (p + 1))
    return(-average(if (p == 0) c * log(C) else c * C^p / p))
  }
  if (p == 0) return(average(C - c * log(C)))
  average(switch(divergence,
    alpha = if (p == 1) C * log(C / c) - C else (p * C - C^p * c^(1 - p)) / (p * (1 - p)),
    beta = if (p == -1) log(C) + c / C else C^(p + 1) / (p + 1) - c * C^p / p
  ))
}

# The mean loss of a copula for all columns of x. With no divergence it is minus the log-density.
joint_loss <- function(x, method, model) {
  if (is.null(method$divergence)) {
    u <- on_unit_scale(x, model)
    return(function(spec) -mean(d_copula(spec, u, TRUE)))
  }
  list(lower = lower_quadrant_loss, all = four_quadrant_loss)[[method$quadrants]](x, method)
}

# The paper's form.
lower_quadrant_loss <- function(x, method) {
  own <- as.numeric(method$leave_one_out)
  top <- nrow(x) + 1 - 2 * own
  u <- (apply(x, 2, rank, ties.method = "max") - own) / top
  empirical <- (round(nrow(x) * copula::F.n(x, x)) - own) / top
  kept <- apply(u > 0, 1, all)
  function(spec) {
    model <- p_copula(spec, u[kept, ])
    divergence_loss(method$divergence, method$power, model, empirical[kept])
  }
}

# The 2 x 2 tables of two columns: where their lines lie, counted in rows, the number of rows below
# both, and the weight of each.
quadrant_tables <- function(x) {
  n <- nrow(x)
  middle <- apply(x, 2, rank) - 0.5
  start <- apply(x, 2, rank, ties.method = "min") - 1
  end <- apply(x, 2, rank, ties.method = "max")
  lines <- function(i, j) if (end[i, j] - start[i, j] == 1) middle[i, j] else c(start[i, j], end[i, j])
  tables <- do.call(rbind, lapply(seq_len(n), function(i) {
    own <- as.matrix(expand.grid(lines(i, 1), lines(i, 2)))
    cbind(own, 1 / nrow(own))
  }))
  tables <- tables[apply(tables[, 1:2] > 0 & tables[, 1:2] < n, 1, all), , drop = FALSE]
  key <- paste(tables[, 1], tables[, 2])
  at <- unname(tables[!duplicated(key), 1:2, drop = FALSE])
  below <- function(line, j) (middle[, j] < line) + (middle[, j] == line) / 2
  list(at = at, count = apply(at, 1, function(line) sum(below(line[1], 1) * below(line[2], 2))),
       weight = c(rowsum(tables[, 3], key, reorder = FALSE)))
}

# The four-quadrant form, as docs/four-quadrants.md defines it.
four_quadrant_loss <- function(x, method) {
  stopifnot(ncol(x) == 2)
  n <- nrow(x)
  tables <- quadrant_tables(x)
  u <- tables$at / n
  cells <- function(C) c(C, u[, 1] - C, u[, 2] - C, 1 - u[, 1] - u[, 2] + C) + 0.25 / n
  observed <- cells(tables$count / n)
  function(spec) {
    model <- cells(p_copula(spec, u))
    loss <- divergence_loss(method$divergence, method$power, model, observed, rep(tables$weight, 4))
    loss * sum(tables$weight) / n
  }
}

pair_copula <- function(spec, pair) {
  if (!is.null(spec$dispstr)) {
    rho <- copula::getSigma(as_copula(plain(spec)))[pair[1], pair[2]]
    spec[c("params", "dispstr")] <- list(c(rho, spec$params[spec$shape]), "un")
  }
  spec$dim <- 2
  spec[!names(spec) %in% c("flip", "fixed")]
}

# The loss as a function of the free parameters; infinite where R cannot evaluate it.
objective <- function(spec, x, method = list(pairwise = FALSE)) {
  x <- unrotated(x, spec)
  margins <- utils::combn(ncol(x), if (method$pairwise) 2 else ncol(x), simplify = FALSE)
  losses <- lapply(margins, function(columns) joint_loss(x[, columns], method, spec))
  function(free) {
    trial <- with_free(spec, free)
    part <- function(loss, columns) {
      loss(if (method$pairwise) pair_copula(trial, columns) else plain(trial))
    }
    total <- tryCatch(suppressWarnings(sum(mapply(part, losses, margins))), error = function(e) Inf)
    if (is.finite(total)) total else Inf
  }
}

# An interval around the best of a grid of values of the one free parameter.
bracket <- function(f, spec) {
  grid <- spec$grid
  losses <- vapply(grid, f, 0)
  if (!any(is.finite(losses))) stop("R cannot evaluate the loss anywhere in the family.")
  best <- which.min(losses)
  grid[c(max(best - 1, 1), min(best + 1, length(grid)))]
}

start_values <- function(spec, x) {
  normal_scores <- stats::qnorm(copula::pobs(unrotated(x, spec)))
  corr <- stats::cor(normal_scores)
  lag <- row(corr) - col(corr)
  rho <- switch(spec$dispstr, un = corr[lag > 0], ex = mean(corr[lag > 0]),
                ar1 = mean(corr[lag == 1]), toep = tapply(corr[lag > 0], lag[lag > 0], mean))
  unname(c(rho, rep(6, sum(spec$shape)))[!spec$fixed])
}

# Steps for central differences: small beside the distance to where the family degenerates.
steps <- function(spec, size) {
  params <- spec$params
  is_rho <- !is.null(spec$dispstr) & !spec$shape
  room <- pmin(100 * (params - spec$lower), 10 * (spec$upper - params))
  (size * ifelse(is_rho, 1 - params^2, pmin(pmax(abs(params), 0.1), room)))[!spec$fixed]
}

# The derivatives of f at `at`, one column a coordinate.
differences <- function(f, at, h) {
  do.call(cbind, lapply(seq_along(at), function(k) {
    step <- h * (seq_along(at) == k)
    (f(at + step) - f(at - step)) / (2 * h[k])
  }))
}

# Richardson's extrapolation allows steps so long that a second difference is not mostly rounding.
extrapolated <- function(f, at, h) (4 * differences(f, at, h) - differences(f, at, 2 * h)) / 3

gradient_of <- function(f, spec) {
  function(at) drop(differences(f, at, steps(with_free(spec, at), 1e-4)))
}

# Newton's step from spec$params, as a function of the point; NA where f does not curve upwards.
newton <- function(f, spec) {
  gradient <- gradient_of(f, spec)
  hessian <- differences(gradient, spec$params[!spec$fixed], steps(spec, 1e-3))
  inverse <- tryCatch(chol2inv(chol(hessian)), error = function(e) hessian * NA)
  function(at) at - drop(inverse %*% gradient(at))
}

# A search that watches the loss stops where it is flat to rounding; Newton's steps go on.
polish <- function(f, spec, free, lower, upper) {
  step <- newton(f, with_free(spec, free))
  for (i in 1:2) {
    nearer <- step(free)
    if (isTRUE(all(nearer > lower & nearer < upper)) && f(nearer) <= f(free) + 1e-13) free <- nearer
  }
  free
}

# Several parameters that each have a range of their own, at whose end the minimum may lie.
minimise_in_box <- function(f, spec) {
  places <- which(!spec$fixed)
  lower <- spec$lower[places]
  upper <- spec$upper[places]
  start <- spec$params[places]
  at_start <- f(start)
  if (!is.finite(at_start)) stop("R cannot evaluate the loss in the middle of the family.")
  # Shifted and stretched, because nlminb's tolerances suit a loss that varies by about 1.
  free <- stats::nlminb(start, function(p) 1e3 * (f(p) - at_start), lower = lower, upper = upper)$par
  inside <- free > lower & free < upper
  spec <- with_free(spec, free)
  spec$fixed[places[!inside]] <- TRUE
  for (i in seq_len(3 * any(inside))) {
    of_inside <- function(p) f(replace(free, inside, p))
    free[inside] <- polish(of_inside, spec, free[inside], lower[inside], upper[inside])
  }
  free
}

minimise <- function(f, spec, x) {
  if (sum(!spec$fixed) == 1) {
    ends <- bracket(f, spec)
    free <- stats::optimize(function(value) min(f(value), 1e300), ends, tol = 1e-10)$minimum
    return(polish(f, spec, free, ends[1], ends[2]))
  }
  if (is.null(spec$dispstr)) return(minimise_in_box(f, spec))
  polish(f, spec, stats::nlminb(start_values(spec, x), f, gradient_of(f, spec))$par, -Inf, Inf)
}

# R's loss at two estimates, and where Newton's step in the `moved` parameters leads from ours.
review <- function(spec, x, method, ours, theirs, moved) {
  f <- objective(spec, x, method)
  losses <- c(f(ours[!spec$fixed]), f(theirs[!spec$fixed]))
  if (any(moved)) {
    spec[c("params", "fixed")] <- list(ours, !moved)
    ours[moved] <- newton(objective(spec, x, method), spec)(ours[moved])
  }
  list(losses = losses, reviewed = ours)
}

fit_plainly <- function(spec, x, method) {
  with_free(spec, minimise(objective(spec, x, method), spec, x))$params
}

# BiCopEst searches less than VineCopula's range, and its errors ignore that the data are ranked.
fit_vine <- function(spec, x) {
  f <- objective(spec, x)
  free <- minimise(f, spec, x)
  # Converged means that no small move of one parameter is better.
  moves <- diag(1e-3 * pmax(abs(free), 0.1), length(free))
  nearby <- apply(cbind(free + moves, free - moves), 2, f)
  list(params = with_free(spec, free)$params, cov = diag(length(spec$params)) * NA,
       llf = -nrow(x) * f(free), converged = all(nearby >= f(free)))
}

# fitCopula's own search often stops early, so for a likelihood it starts from a thorough one.
fit_copula <- function(spec, x, method) {
  if (is_vine(spec)) return(fit_vine(spec, x))
  options <- list(method = method, estimate.variance = method != "ml")
  if (method %in% c("mpl", "ml")) {
    f <- objective(spec, x)
    search <- if (sum(!spec$fixed) == 1) {
      ends <- bracket(f, spec)
      list(start = mean(ends), optim.method = "Brent", lower = ends[1], upper = ends[2],
           optim.control = list(reltol = 1e-10))
    } else {
      start <- minimise(f, spec, x)
      list(start = start, optim.method = "BFGS",
           optim.control = list(ndeps = steps(with_free(spec, start), 2e-5)))
    }
    spec <- with_free(spec, search$start)
    options <- c(options, search)
  }
  fit <- do.call(copula::fitCopula, c(list(as_copula(spec), on_unit_scale(x, spec)), options))
  cov <- matrix(NA_real_, length(spec$params), length(spec$params))
  if (options$estimate.variance) cov[!spec$fixed, !spec$fixed] <- fit@var.est
  list(params = with_free(spec, fit@estimate)$params, cov = cov, llf = fit@loglik,
       converged = !isTRUE(fit@fitting.stats$convergence != 0))
}

# The standard errors of Genest, Ghoudi and Rivest (1995) at spec$params, with the Hessian as
# the bread, from differences of dCopula. A tie counts a half, as it does in an average rank.
# Uniform data have no term for the ranking.
sandwich_errors <- function(spec, x) {
  u <- on_unit_scale(unrotated(x, spec), spec)
  # The density is nearly flat in a large df, where differences drown in rounding, but not in 1 / df.
  is_df <- (!is.null(spec$dispstr) & spec$shape)[!spec$fixed]
  inverted <- function(free) ifelse(is_df, 1 / free, free)
  at <- inverted(spec$params[!spec$fixed])
  h <- ifelse(is_df, 2e-4, steps(spec, 2e-3))
  scores <- function(free, u) {
    density <- function(p) d_copula(plain(with_free(spec, inverted(p))), u, TRUE)
    extrapolated(density, free, h)
  }
  effects <- scores(at, u)
  for (j in if (!isTRUE(spec$uniform)) seq_len(ncol(u))) {
    step <- 1e-4 * u * (1 - u) * (col(u) == j)
    slopes <- (scores(at, u + step) - scores(at, u - step)) / (2 * step[, j])
    level <- match(u[, j], sort(unique(u[, j]), decreasing = TRUE))
    totals <- rowsum(slopes, level)
    effects <- effects + (apply(totals, 2, cumsum) - totals / 2)[level, , drop = FALSE] / nrow(u)
  }
  hessian <- extrapolated(function(free) colMeans(scores(free, u)), at, h)
  influence <- scale(effects, scale = FALSE) %*% solve(hessian)
  replace(spec$params * NA, !spec$fixed, sqrt(colSums(influence^2)) / nrow(u) / ifelse(is_df, at^2, 1))
}
