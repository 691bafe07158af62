# From the Okabe-Ito palette, which colour-blind readers can tell apart.
colours <- c(
  main = "#0072B2", accent = "#D55E00", light = "#56B4E9", third = "#009E73",
  muted = "#999999"
)

# Panels for the calling function, whose exit puts par() back.
local_layout <- function(rows = 1L, columns = 1L, margins = c(4, 4.5, 2.5, 1),
                         frame = parent.frame()) {
  wanted <- list(mar = margins, las = 1L, mgp = c(2.7, 0.7, 0))
  # A single panel takes its place in whatever layout the user has set.
  if (rows * columns > 1L) wanted <- c(list(mfrow = c(rows, columns)), wanted)
  # Setting mfrow resets these two, so they are put back after it.
  sizes <- graphics::par(c("cex", "mex"))
  old <- c(graphics::par(wanted), sizes)
  do.call(on.exit, list(bquote(graphics::par(.(old))), TRUE), envir = frame)
}

# An empty panel. `labels` are the x label, y label and title, and give way to
# the user's own in `...`.
open_plot <- function(x_range, y_range, ..., labels, settings = list()) {
  defaults <- c(list(
    x = x_range, y = y_range, type = "n", bty = "l", xlab = labels[1L],
    ylab = labels[2L], main = labels[3L], font.main = 1L, cex.main = 1
  ), settings)
  do.call(graphics::plot.default, utils::modifyList(defaults, list(...)))
}
