# Plots in base graphics, of the numbers that Python's plots draw.

MODEL_COLOUR <- "#1F77B4"
MARK_COLOUR <- "#D62728"

plot.mcde <- function(x, which = "contours", ...) {
  plots <- list(
    contours = plot_contours, cdf = plot_cdf, tails = plot_tails, loss = plot_loss,
    power = plot_power
  )
  invisible(plots[[check_choice(which, names(plots))]](check_fit(x), ...))
}

plot_cdf <- function(fit, difference = FALSE, ...) {
  check_flag(difference)
  table <- call_python("plot", list(kind = "cdf", fit = fit))
  plot_with(
    list(
      x = table$model, y = table$empirical - difference * table$model, main = fit$label,
      xlab = "fitted copula", ylab = paste0("empirical ", if (difference) "less fitted ", "copula"),
      pch = 16, cex = 0.4, col = "grey30"
    ),
    ...
  )
  graphics::abline(0, 1 - difference, col = MODEL_COLOUR)
  table
}

plot_tails <- function(fit, columns = NULL, ..., col = "grey30") {
  places <- column_places(fit, columns)
  table <- call_python("plot", list(kind = "tails", fit = fit, columns = places - 1L))
  plot_with(
    list(
      x = table$quantile, y = table$empirical, main = fit$label, xlab = "quantile",
      ylab = paste0("tail concentration", if (length(places) > 2L) ", mean over pairs"),
      xlim = 0:1, ylim = 0:1, pch = 16, cex = 0.5, col = col
    ),
    ...
  )
  draw_band(table$quantile, table$low, table$high, MODEL_COLOUR)
  graphics::lines(table$quantile, table$model, col = MODEL_COLOUR, lwd = 2)
  graphics::lines(c(0, 0.5, 1), c(0, 0.5, 0), lty = 3)
  band <- paste0(band_label(0.95), if (length(allowance(fit)) > 0L) ", were rows independent")
  graphics::legend(
    "bottom", c("data", "fit", "independence", band),
    pch = c(16, NA, NA, 15), lty = c(NA, 1, 3, NA), pt.cex = c(1, 1, 1, 2), bty = "n",
    col = c(col[1L], MODEL_COLOUR, "black", faint(MODEL_COLOUR))
  )
  table
}

plot_loss <- function(fit, param = NULL, values = NULL, ...) {
  param <- plotted_parameter(fit, param)
  table <- call_python("plot", list(kind = "loss", fit = fit, param = param, values = values))
  excess <- table$loss - fit$loss
  plot_with(
    list(
      x = table[[param]], y = excess, type = "l", col = MODEL_COLOUR, lwd = 2, main = fit$label,
      xlab = param, ylab = "loss above that of the estimate",
      log = if (is_shape(fit, param)) "x" else ""
    ),
    ...
  )
  graphics::abline(v = Filter(is.finite, confint(fit, param)), lty = 2, col = "grey50")
  graphics::points(coef(fit)[[param]], 0, pch = 16, col = MARK_COLOUR)
  graphics::legend(
    "top", c("estimate", "95% interval"),
    pch = c(16, NA), lty = c(NA, 2), col = c(MARK_COLOUR, "grey50"), bg = "white"
  )
  table
}

plot_power <- function(fit, param = NULL, powers = NULL, ...) {
  param <- plotted_parameter(fit, param)
  table <- call_python("plot", list(kind = "power", fit = fit, param = param, powers = powers))
  estimate <- coef(fit)[[param]]
  plot_with(
    list(
      x = table$power, y = table$estimate, type = "b", pch = 16, col = MODEL_COLOUR,
      ylim = range(estimate, unlist(table[-1L]), finite = TRUE), main = fit$label,
      xlab = "power", ylab = paste(param, "with its 95% interval"),
      log = if (is_shape(fit, param)) "y" else ""
    ),
    ...
  )
  # The interval of a shape can be unbounded.
  top <- graphics::grconvertY(1, "npc")
  graphics::segments(table$power, table$ci_low, y1 = pmin(table$ci_high, top), col = MODEL_COLOUR)
  graphics::abline(h = estimate, lty = 2, col = MARK_COLOUR)
  mark_key("dashed: this fit")
  table
}

# The user's graphical parameters win over the defaults.
plot_with <- function(defaults, ...) {
  do.call(graphics::plot.default, utils::modifyList(defaults, list(...)), quote = TRUE)
}

column_places <- function(fit, columns, name = "columns") {
  all_places <- seq_along(fit$columns)
  if (is.null(columns)) {
    return(all_places)
  }
  places <- match(columns, if (is.numeric(columns)) all_places else fit$columns)
  if (length(places) < 2L || anyNA(places) || anyDuplicated(places)) {
    abort(
      name, " must name or number two or more of ", toString(fit$columns, width = 200),
      ", each once; got ", describe(columns), "."
    )
  }
  places
}

is_shape <- function(fit, param) {
  param %in% parameters_of(fitted_record(fit))$shapes
}

plotted_parameter <- function(fit, param) {
  free <- setdiff(names(coef(fit)), fit$fixed)
  if (length(free) == 0L) {
    abort("The fit has no free parameter, so there is no estimate to plot.")
  }
  if (is.null(param)) free[1L] else check_choice(param, free)
}
