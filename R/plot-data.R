#' Plot ties over time
#'
#' Draws the number of ties at each step, and of those that last to the next.
#' Unobserved steps are left blank. A long series is drawn as means over at most
#' 1,000 equal parts.
#'
#' @param x A [temporal_network()] or [degree_series()].
#' @param ... Graphical parameters, such as `main`.
#' @return `x`, invisibly.
#' @examples
#' plot(office)
#' @export
plot.temporal_network <- function(x, ...) {
  curves <- tie_curves(x)
  local_layout()
  draw_tie_curves(curves, "Ties over time", ...)
  invisible(x)
}

#' @rdname plot.temporal_network
#' @export
plot.degree_series <- plot.temporal_network

# The mean number of ties and of persisting ties in each part of the period.
tie_curves <- function(data) {
  size <- ceiling(data$steps / 1000)
  first <- seq.int(1, data$steps, by = size)
  last <- pmin(first + size - 1, data$steps)
  in_parts <- function(spans, weight = 1) {
    diff(covered_through(spans, c(0, last), weight))
  }
  shortened <- function(spans) list(start = spans$start, end = spans$end - 1L)
  if (inherits(data, "temporal_network")) {
    totals <- lapply(list(data$runs, shortened(data$runs)), in_parts)
  } else {
    totals <- lapply(ties_over_time(data), function(counts) {
      steps <- which(!is.na(counts))
      in_parts(list(start = steps, end = steps), counts[steps])
    })
  }
  seen <- other_steps(data$holes$steps, data$steps)
  per_step <- function(total, steps) ifelse(steps > 0, total / steps, NA)
  data.frame(
    time = step_times(data, first),
    ties = per_step(totals[[1L]], in_parts(seen)),
    persisting = per_step(totals[[2L]], in_parts(shortened(seen)))
  )
}

# The weighted number of steps up to each of `steps` that the spans cover.
covered_through <- function(spans, steps, weight) {
  weight <- rep_len(as.double(weight), length(spans$start))
  since <- function(begins) {
    sorted <- order(begins)
    count <- findInterval(steps, begins[sorted]) + 1L
    steps * cumsum(c(0, weight[sorted]))[count] -
      cumsum(c(0, (weight * begins)[sorted]))[count]
  }
  since(spans$start - 1) - since(spans$end)
}

draw_tie_curves <- function(curves, title, ...) {
  open_plot(
    range(curves$time), c(0, 1.15 * max(curves$ties, 1e-9, na.rm = TRUE)), ...,
    labels = c("Time", "Ties", title)
  )
  styles <- c(ties = "main", persisting = "accent")
  for (name in names(styles)) {
    graphics::lines(
      curves$time, curves[[name]],
      type = if (nrow(curves) <= 60L) "o" else "l",
      pch = 16L + (name == "persisting"), cex = 0.7, lwd = 1.5,
      col = colours[[styles[[name]]]]
    )
  }
  add_legend(
    "top", c("all ties", "lasting to the next step"),
    col = colours[styles], lwd = 2, horiz = TRUE
  )
}
