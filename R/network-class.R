# One below the largest integer, so that `end + 1L` never overflows.
most_steps <- .Machine$integer.max - 1L

# data.frame() without its checks, which cost more than counting a small
# network.
plain_frame <- function(columns) {
  attributes(columns) <- list(
    names = names(columns),
    class = "data.frame",
    row.names = .set_row_names(length(columns[[1L]]))
  )
  columns
}

frame_rows <- function(frame, rows) {
  frame <- frame[rows, , drop = FALSE]
  rownames(frame) <- NULL
  frame
}

# Builds a network from runs in any order and orientation, which may overlap
# each other and the holes.
network_from_runs <- function(nodes, runs, steps, kind, mode = NULL,
                              time = NULL, holes = NULL) {
  assemble_network(nodes, runs, steps, kind, mode, time, holes)$network
}

# The network, and the counts of what was merged or left out on the way.
assemble_network <- function(nodes, runs, steps, kind, mode, time, holes) {
  steps <- as.integer(steps)
  if (!is.null(mode)) {
    mode <- as.integer(mode)
    runs <- orient_by_mode(runs, mode)
  }
  holes <- normalise_holes(holes, nrow(nodes), steps, kind, mode)
  merged <- cpp_merge_runs(runs, steps, kind != "undirected", as.list(holes))
  network <- list(
    format_version = format_version,
    nodes = nodes,
    runs = plain_frame(merged$runs),
    steps = steps,
    kind = kind,
    mode = mode,
    time = time,
    holes = holes
  )
  class(network) <- "temporal_network"
  list(network = network, counts = merged[-1L])
}

orient_by_mode <- function(runs, mode) {
  reversed <- which(mode[runs$from] == 2L)
  if (length(reversed)) {
    second <- runs$from[reversed]
    runs$from[reversed] <- runs$to[reversed]
    runs$to[reversed] <- second
  }
  runs
}

# The dyads among `first` nodes of mode 1 (or of the only mode) and `second`
# nodes of mode 2.
dyads_among <- function(first, second, kind) {
  first <- as.numeric(first)
  switch(kind,
    undirected = first * (first - 1) / 2,
    directed = first * (first - 1),
    bipartite = first * second
  )
}

mode_sizes <- function(size, mode) {
  if (is.null(mode)) c(size, 0L) else tabulate(mode, 2L)
}

dyads_in_network <- function(x) {
  sizes <- mode_sizes(nrow(x$nodes), x$mode)
  dyads_among(sizes[1L], sizes[2L], x$kind)
}

# Calls one of the C++ counters, which return nothing for a damaged network.
count_network <- function(x, counter, ...) {
  counts <- counter(
    x$runs, as.list(x$holes), nrow(x$nodes), x$steps, x$kind == "directed", ...
  )
  if (!length(counts)) {
    abort(
      "input", "The network's ties refer to nodes or steps that it does not ",
      "have. Build it again with `temporal_network()`, or cut it with ",
      "`window()`, instead of editing its elements."
    )
  }
  counts
}

# Any of the three levels of detail as it is; anything else as a network.
as_dynmaxent_data <- function(x) {
  if (inherits(x, c("temporal_network", "degree_series", "node_moments"))) {
    x
  } else if (inherits(x, "dynmaxent_model")) {
    abort(
      "argument", "`x` must be data, not a model or fit. A fit keeps its data ",
      "as `fit$data`, and `simulate()` draws some from a model."
    )
  } else if (is_moments_table(x)) {
    moments_from_units(table_statistics(x))
  } else {
    temporal_network(x)
  }
}
