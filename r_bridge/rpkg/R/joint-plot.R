# Plots on the scale of the data.

MOST_PANELS <- 16L
CURVE_COLOURS <- c("#1F77B4", "#FF7F0E", "#2CA02C", "#D62728", "#9467BD", "#8C564B")

plot.mcde_joint <- function(x, which = "margins", ..., data = NULL) {
  views <- list(margins = plot_qq, simulated = plot_simulated, return_periods = plot_periods)
  view <- views[[check_choice(which, names(views))]]
  joint <- check_joint(x)
  if (!is.null(data)) {
    rows <- read_points(joint, data, "data")
    joint$observed <- list(rows = rows, weights = rep(1, nrow(rows)))
  }
  if (which != "return_periods" && length(joint$observed$weights) == 0L) {
    abort("This joint is fixed or came from read_mcde(), so it has no rows. Pass data = .")
  }
  invisible(view(joint, ...))
}

plotted_numbers <- function(joint, view, places, ...) {
  observed <- joint[["observed"]]
  call_python("joint_plot", list(
    view = view, joint = pack_joint(joint), columns = as.list(places - 1L),
    rows = if (!is.null(observed)) pack_matrix(observed$rows),
    weights = if (!is.null(observed)) pack_vector(observed$weights), ...
  ))
}

plot_qq <- function(joint, ..., columns = joint$columns, level = 0.95, col = "grey30") {
  places <- match(columns, if (is.numeric(columns)) seq_along(joint$columns) else joint$columns)
  if (anyNA(places) || !length(places) %in% seq_len(MOST_PANELS)) {
    abort(
      "columns must name or number up to ", MOST_PANELS, " of ",
      toString(joint$columns, width = 200), "."
    )
  }
  tables <- plotted_numbers(joint, "margins", places, alpha = signif(significance(level), 12L))
  if (length(places) > 1L) {
    before <- graphics::par(c("mfrow", "cex", "mex", "mar", "mgp"))
    on.exit(graphics::par(before))
    across <- ceiling(sqrt(length(places)))
    graphics::par(
      mfrow = c(ceiling(length(places) / across), across), mar = c(4, 4, 2, 1), mgp = c(2.4, 0.8, 0)
    )
  }
  for (k in seq_along(places)) {
    table <- tables[[k]]
    j <- places[k]
    open_plot(joint, c(j, j), list(
      x = table$margin, y = table$data, ylim = range(table$margin, table$data, finite = TRUE),
      xlab = paste("quantile of", joint$margins[[j]]), pch = 16, cex = 0.6, col = col
    ), ...)
    draw_band(table$margin, table$low, table$high, MODEL_COLOUR)
    graphics::abline(0, 1, col = MODEL_COLOUR)
    if (k == 1L) {
      shown <- c(TRUE, TRUE, !anyNA(table$low))
      graphics::legend(
        "topleft", c("data", "margin", band_label(level))[shown],
        pch = c(16, NA, 15), lty = c(NA, 1, NA), pt.cex = c(1, 1, 2), bty = "n",
        col = c(col[1L], MODEL_COLOUR, faint(MODEL_COLOUR))
      )
    }
  }
  stats::setNames(tables, joint$columns[places])
}

plot_simulated <- function(joint, ..., columns = NULL, seed = 1, col = "#FF7F0E80") {
  pair <- pair_places(joint, columns)
  draws <- plotted_numbers(joint, "simulated", pair, rng = seed_for_python(seed))
  both <- rbind(draws, joint$observed$rows[, pair])
  open_plot(joint, pair, list(
    x = draws[, 1L], y = draws[, 2L], xlim = range(both[, 1L]), ylim = range(both[, 2L]),
    pch = 16, cex = point_size(nrow(draws)), col = col
  ), ...)
  draw_rows(joint$observed, pair)
  graphics::legend(
    "topleft", sprintf(c("simulated (%d)", "observed (%d)"), c(nrow(draws), nrow(both) - nrow(draws))),
    pch = 16, col = c(col[1L], "grey20"), bty = "n"
  )
  as_labelled(draws, list(columns = joint$columns[pair], levels = joint$levels[pair]))
}

plot_periods <- function(joint, ..., periods = c(10, 100), kind = "and", rate = 1, columns = NULL,
                         level = 0.95, col = CURVE_COLOURS) {
  pair <- pair_places(joint, columns)
  if (length(periods) == 0L) {
    abort("periods is empty. Give some, as in periods = c(10, 100).")
  }
  found <- plotted_numbers(
    joint, "return_periods", pair,
    periods = as.list(unname(periods)), kind = kind, rate = rate,
    alpha = signif(significance(level), 12L)
  )
  curves <- stats::setNames(found$curves, sprintf("%g", periods))
  bands <- if (!is.null(curves[[1L]]$band)) paste0(", with ", band_label(level), "s")
  open_plot(joint, pair, list(
    x = found$xlim, y = found$ylim, type = "n", xaxs = "i", yaxs = "i",
    main = paste0(found$label, " return periods", bands)
  ), ...)
  if (!is.null(joint[["observed"]])) {
    draw_rows(joint$observed, pair)
  }
  colours <- rep_len(col, length(curves))
  for (k in seq_along(curves)) {
    curve <- curves[[k]]
    draw_band(curve$band$x, curve$band$low, curve$band$high, colours[k])
    graphics::lines(curve$line, col = colours[k], lwd = 2)
    graphics::points(rbind(curve$design_event), pch = 23, bg = colours[k])
  }
  none <- rep(NA, length(curves))
  graphics::legend(
    if (found$label == "AND") "topright" else "bottomright",
    c(names(curves), if (!is.null(curve$design_event)) "most likely"),
    lwd = c(rep(2, length(curves)), NA), pch = c(none, 23), col = c(colours, "black"), bg = "white"
  )
  curves
}

# The axis of an ordered column shows its levels.
open_plot <- function(joint, pair, defaults, ...) {
  levels <- joint$levels[pair]
  styles <- ifelse(lengths(levels) > 0L, "n", "s")
  labels <- list(
    xlab = joint$columns[pair[1L]], ylab = joint$columns[pair[2L]], xaxt = styles[[1L]],
    yaxt = styles[[2L]]
  )
  plot_with(utils::modifyList(labels, defaults), ...)
  for (side in which(styles == "n")) {
    graphics::axis(side, seq_along(levels[[side]]) - 1L, levels[[side]])
  }
}

draw_rows <- function(observed, pair) {
  sizes <- point_size(length(observed$weights)) * sqrt(observed$weights / mean(observed$weights))
  graphics::points(observed$rows[, pair, drop = FALSE], pch = 16, cex = sizes, col = "grey20")
}

# An end that is infinite or missing would break the polygon.
draw_band <- function(x, low, high, colour) {
  if (length(x) > 0L && !anyNA(c(low, high))) {
    limits <- graphics::grconvertY(0:1, "npc")
    y <- pmin(pmax(c(low, rev(high)), min(limits)), max(limits))
    graphics::polygon(c(x, rev(x)), y, col = faint(colour), border = NA)
  }
}

faint <- function(colour) {
  grDevices::adjustcolor(colour, 0.2)
}

band_label <- function(level) {
  sprintf("%g%% band", 100 * level)
}

point_size <- function(count) {
  min(0.7, max(0.25, 15 / sqrt(count)))
}
