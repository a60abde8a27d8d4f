# Plots of choices, replicates, tests and answers.

# The folds differ far more than the powers do, so only paired differences show anything.
plot.mcde_power_selection <- function(x, ...) {
  scores <- readable(x)$scores
  low <- scores$excess - scores$excess_std_err
  high <- scores$excess + scores$excess_std_err
  plot_with(
    list(
      x = scores$power, y = scores$excess, type = "b", pch = 16, col = MODEL_COLOUR,
      ylim = range(low, high, finite = TRUE), main = x$results$label, xlab = "power",
      ylab = "excess score, with one standard error"
    ),
    ...
  )
  graphics::abline(h = 0, col = "grey70")
  graphics::segments(scores$power, low, y1 = high, col = MODEL_COLOUR)
  graphics::points(x$power, 0, cex = 2.5, col = MARK_COLOUR)
  invisible(scores)
}

plot.mcde_family_selection <- function(x, ..., top = 20) {
  table <- tidy(x)
  table <- utils::head(table[is.finite(table$excess), ], top)
  errors <- table$excess_std_err
  plot_ranges(
    table$candidate, table$excess, table$excess - errors, table$excess + errors,
    list(main = x$best$label, xlab = "score above the best, with one standard error"), ...
  )
  graphics::abline(v = 0, col = "grey70")
  invisible(table)
}

plot.mcde_answer <- function(x, ..., level = 0.95) {
  table <- tidy(x, conf.int = TRUE, conf.level = level)
  if (!is.numeric(table$estimate)) {
    abort("This answer is a level, not a number, so it has no plot. Print it.")
  }
  plot_ranges(
    if (nrow(table) > 1L) table$term else "", table$estimate, table$conf.low, table$conf.high,
    list(main = x$question, xlab = sprintf("estimate, with its %g%% interval", 100 * level)), ...
  )
  invisible(table)
}

# A point and a horizontal bar for each label, the first at the top.
plot_ranges <- function(labels, values, low, high, defaults, ...) {
  margins <- graphics::par("mai")
  on.exit(graphics::par(mai = margins))
  graphics::par(mai = replace(margins, 2L, max(graphics::strwidth(labels, "inches")) + 0.4))
  heights <- rev(seq_along(labels))
  plot_with(c(defaults, list(
    x = values, y = heights, xlim = range(values, low, high, finite = TRUE),
    ylim = c(0.5, length(labels) + 0.5), yaxt = "n", ylab = "", pch = 16, col = MODEL_COLOUR
  )), ...)
  edges <- graphics::grconvertX(0:1, "npc")
  graphics::segments(pmax(low, edges[1L]), heights, pmin(high, edges[2L]), col = "grey30")
  graphics::axis(2L, heights, labels, las = 1L, tick = FALSE)
}

plot.mcde_bootstrap <- function(x, ..., param = NULL) {
  param <- plotted_parameter(check_fit(readable(x)$results), param)
  replicates <- x$replicates[, param]
  ends <- confint(x, param)
  estimate <- coef(x)[[param]]
  plot_histogram(replicates, c(estimate, ends), list(main = x$results$label, xlab = param), ...)
  graphics::abline(v = ends, lty = 2, col = MARK_COLOUR)
  graphics::abline(v = estimate, lwd = 2, col = MARK_COLOUR)
  mark_key(sprintf("the estimate and its %g%% interval", 100 * x$levels[1L]))
  invisible(replicates)
}

plot.mcde_test <- function(x, ...) {
  labels <- list(main = paste("p-value:", format.pval(x$p.value, 3L)), xlab = "statistic")
  if (is.null(x$replicates)) {
    grid <- seq(0, max(x$statistic, stats::qchisq(0.999, x$parameter)), length.out = 401L)[-1L]
    density <- list(x = grid, y = stats::dchisq(grid, x$parameter), type = "l", ylab = "density")
    plot_with(c(labels, density, col = MODEL_COLOUR), ...)
  } else {
    plot_histogram(x$replicates, x$statistic, labels, ...)
  }
  graphics::abline(v = x$statistic, lwd = 2, col = MARK_COLOUR)
  mark_key("the observed value, against those that the hypothesis gives")
  invisible(x)
}

plot_histogram <- function(values, marks, defaults, ...) {
  bars <- graphics::hist(values, "Scott", plot = FALSE)
  limits <- range(bars$breaks, marks, finite = TRUE)
  defaults <- c(defaults, list(xlim = limits, ylab = "replicates", col = "grey85", border = "grey50"))
  do.call(graphics::plot, c(list(bars), utils::modifyList(defaults, list(...))), quote = TRUE)
}

mark_key <- function(text) {
  graphics::mtext(text, cex = 0.8 * graphics::par("cex"), col = MARK_COLOUR)
}
