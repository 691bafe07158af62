# Matching the nodes of snapshots to each other, and their steps to times.

# The `nodes` and `mode` of the whole network, and for each snapshot the
# `positions` of its own nodes among them.
match_snapshots <- function(snapshots, steps, settings) {
  labels <- snapshot_labels(snapshots, steps, settings$nodes)
  modes <- lapply(snapshots, `[[`, "mode")
  two_mode <- !vapply(modes, is.null, NA)
  if (any(two_mode) && !all(two_mode)) {
    abort(
      "input", "Snapshot ", steps[two_mode][1L], " has two modes (it is not ",
      "square, or is marked bipartite), and snapshot ", steps[!two_mode][1L],
      " has one. If all have two, give `bipartite = TRUE`."
    )
  }
  mode <- unlist(modes)
  apart <- separate_modes(as.character(unlist(labels)), mode)
  listed <- apart$labels
  distinct <- unique(listed)
  if (length(unique(labels)) > 1L) {
    distinct <- sort_labels(distinct)
    if (any(two_mode)) {
      distinct <- distinct[order(mode[match(distinct, listed)])]
    }
  }
  own <- snapshot_attributes(snapshots, listed, distinct)
  nodes <- combine_nodes(own$nodes, settings$nodes)
  owner <- factor(rep(steps, lengths(labels)), steps)
  known <- c(mode, NA)[match(nodes$node, listed)]
  list(
    nodes = nodes,
    mode = if (any(two_mode) || is_two_mode(settings$bipartite)) {
      listed_modes(nodes, settings$bipartite, known)
    },
    positions = unname(split(match(listed, nodes$node), owner)),
    listed = match(distinct, nodes$node),
    notes = c(apart$notes, own$notes)
  )
}

snapshot_labels <- function(snapshots, steps, nodes) {
  labels <- lapply(snapshots, `[[`, "labels")
  sizes <- vapply(snapshots, `[[`, 0, "size")
  # The network package numbers the vertices that were given no names.
  numbered <- vapply(snapshots, function(one) isTRUE(one$numbered), NA)
  unnamed <- lengths(labels) < sizes
  if (any(numbered) && all(numbered | unnamed | sizes == 0)) {
    unnamed[] <- TRUE
  }
  if (!any(unnamed)) {
    return(labels)
  }
  shapes <- lapply(snapshots, function(one) c(one$size, sum(one$mode == 1L)))
  other <- which(!vapply(shapes, identical, NA, shapes[[1L]]))
  if (length(other)) {
    abort(
      "input", "Snapshots ", steps[1L], " and ", steps[other[1L]], " differ ",
      "in size, and without names their nodes cannot be matched. Name the ",
      "nodes of every snapshot."
    )
  }
  if (!all(unnamed)) {
    abort(
      "input", "Snapshot ", steps[!unnamed][1L], " names its nodes and ",
      "snapshot ", steps[unnamed][1L], " does not. Name them in all or in none."
    )
  }
  rep(list(positional_labels(sizes[1L], nodes)), length(snapshots))
}

# Nodes without names take those of `nodes`, in order.
positional_labels <- function(size, nodes) {
  numbers <- as_labels(seq_len(size))
  labels <- if (is.null(nodes)) numbers else node_table(nodes)$node
  if (length(labels) != size) {
    abort(
      "input", "The data have ", count_of(size, "node"), " without names, so ",
      "`nodes` must list that many, in order, and not ", length(labels), "."
    )
  }
  labels
}

# Each node's attributes, from the first snapshot that has a value for it.
snapshot_attributes <- function(snapshots, listed, distinct) {
  nodes <- plain_frame(list(node = as.character(distinct)))
  names <- unlist(lapply(snapshots, function(one) names(one$attributes)))
  changing <- character()
  for (name in setdiff(names, "node")) {
    values <- lapply(snapshots, function(one) {
      own <- one$attributes[[name]]
      if (is.null(own)) rep(NA, one$size) else own
    })
    values <- do.call(c, values)
    known <- !is.na(values)
    nodes[[name]] <- values[known][match(distinct, listed[known])]
    if (any(values != nodes[[name]][match(listed, distinct)], na.rm = TRUE)) {
      changing <- c(changing, name)
    }
  }
  notes <- if (length(changing)) {
    paste0(
      "Node attributes that change (", some_of(changing),
      ") keep their first value."
    )
  }
  list(nodes = nodes, notes = notes)
}

# The time `axis` of `count` snapshots, how many are `skipped` before the
# window, and the `steps` within it.
frame_snapshots <- function(count, settings) {
  axis <- snapshot_axis(count, settings)
  window <- steps_holding(axis, window_values(settings, axis))
  first <- max(window[1L], 1L)
  steps <- min(window[2L], count) - first + 1L
  if (steps < 1L) {
    abort("argument", "No snapshot lies within `window`.")
  }
  list(axis = shift_axis(axis, first - 1L), steps = steps, skipped = first - 1L)
}

snapshot_axis <- function(count, settings) {
  if (!is.null(settings$time)) {
    refuse_arguments(settings[c("step", "origin")], "snapshots with a `time`")
    return(listed_axis(settings$time, count, settings))
  }
  if (is.null(settings$origin)) {
    refuse_arguments(
      settings["step"],
      "snapshots, which are a step each, unless `origin` dates the first"
    )
    return(NULL)
  }
  scale <- read_times(settings$origin, settings, function(i) "`origin`")
  step <- resolve_step(if (is.null(settings$step)) 1 else settings$step, scale)
  place_axis(step, NA, scale, settings)
}

# Steps that begin at the given times: a regular axis if they are on one.
listed_axis <- function(times, count, settings) {
  times <- read_times(times, settings, function(i) "`time`")
  values <- times$values
  if (length(values) != count || !all(is.finite(values)) ||
    is.unsorted(values, strictly = TRUE)) {
    abort(
      "argument", "For snapshots, `time` must be ", format_count(count),
      " increasing times, one for each."
    )
  }
  step <- tryCatch(
    infer_step(values, times), dynmaxent_input = function(e) NULL
  )
  if (!is.null(step)) {
    axis <- new_axis(times, step$unit, step$size, step$origin)
    if (identical(steps_holding(axis, values), seq_len(count))) {
      return(axis)
    }
  }
  new_axis(times, "listed", NA, values)
}
