# igraph, network and networkDynamic objects.

# The parts of a graph: those of a snapshot (see input-snapshots.R) but `tie`,
# with `edges`, a list of edge attributes, and `missing`, a flag for each edge.
graph_parts <- function(x, settings, place) {
  parts <- if (inherits(x, "igraph")) igraph_parts(x) else network_parts(x)
  if (!is.null(settings$bipartite) && !isTRUE(settings$bipartite)) {
    parts$mode <- NULL
  }
  names <- paste("the vertex names of", tolower(place))
  if (!is.null(parts$labels)) {
    modes <- if (is.null(parts$mode)) rep(1L, parts$size) else parts$mode
    labels <- lapply(split(parts$labels, modes), distinct_labels, names)
    parts$labels <- if (parts$size > 0L) unsplit(labels, modes) else character()
  }
  plain <- vapply(parts$attributes, is.atomic, NA)
  parts$attributes <- parts$attributes[plain & names(plain) != "node"]
  parts
}

igraph_parts <- function(x) {
  check_installed("igraph", "to read an igraph object")
  ends <- igraph::as_edgelist(x, names = FALSE)
  vertices <- igraph::vertex_attr(x)
  typed <- is.logical(vertices[["type"]]) && !anyNA(vertices[["type"]])
  list(
    labels = vertices[["name"]],
    size = as.numeric(igraph::vcount(x)),
    attributes = vertices[setdiff(names(vertices), c("name", "type"[typed]))],
    mode = if (typed) vertices[["type"]] + 1L,
    directed = igraph::is_directed(x),
    from = as.integer(ends[, 1L]),
    to = as.integer(ends[, 2L]),
    edges = igraph::edge_attr(x),
    missing = logical(nrow(ends))
  )
}

network_parts <- function(x) {
  check_installed("network", "to read a network object")
  if (network::is.hyper(x)) {
    abort("input", "A hypergraph has no pairs of nodes to follow over time.")
  }
  size <- as.numeric(network::network.size(x))
  first <- network::get.network.attribute(x, "bipartite")
  edges <- x$mel[network::valid.eids(x)]
  vertices <- gather_attributes(x$val)
  labels <- vertices[["vertex.names"]]
  values <- gather_attributes(lapply(edges, `[[`, "atl"))
  list(
    labels = labels,
    numbered = is.numeric(labels) && isTRUE(all(labels == seq_len(size))),
    size = size,
    attributes = vertices[setdiff(names(vertices), "vertex.names")],
    mode = if (is.numeric(first)) 1L + (seq_len(size) > first),
    directed = network::is.directed(x),
    from = as.integer(vapply(edges, `[[`, 0, "outl")),
    to = as.integer(vapply(edges, `[[`, 0, "inl")),
    edges = values,
    missing = vapply(edges, function(edge) isTRUE(edge$atl[["na"]]), NA)
  )
}

# The network package keeps a list of attributes for each vertex and edge.
# Those with at most one value in each become columns.
gather_attributes <- function(records) {
  names <- setdiff(unlist(lapply(records, names)), c("na", "active"))
  columns <- lapply(stats::setNames(nm = names), function(name) {
    values <- lapply(records, `[[`, name)
    if (all(lengths(values) <= 1L)) {
      values[lengths(values) == 0L] <- NA
      unname(do.call(c, values))
    }
  })
  columns[lengths(columns) > 0L]
}

graph_snapshot <- function(x, settings, place) {
  if (inherits(x, "networkDynamic")) {
    abort(
      "input", place, " is a networkDynamic object, which has its own times. ",
      "Give it alone, not in a list."
    )
  }
  parts <- graph_parts(x, settings, place)
  weights <- edge_weights(parts, settings, place)
  weighed <- rows_as_ties(weights, settings, function(i) {
    paste0(place, ", edge ", i, ",")
  })
  c(parts, list(
    tie = weighed$tie, notes = weighed$notes, arcs = parts$directed
  ))
}

# A weight for each edge: 1 where the graph has none, NA for a missing edge.
edge_weights <- function(parts, settings, place) {
  edges <- parts$edges
  if (!length(parts$from)) {
    return(numeric())
  }
  at <- if (is.null(settings$weight)) {
    weight_position(names(edges))
  } else {
    column_position(settings$weight, names(edges), "weight")
  }
  if (is.na(at) && !is.null(settings$threshold)) {
    abort(
      "argument", place, " has no edge attribute \"weight\" for `threshold` ",
      "to apply to. Name one as `weight`."
    )
  }
  weights <- if (is.na(at)) rep(1, length(parts$from)) else edges[[at]]
  replace(weights, parts$missing, NA)
}

# One graph whose edges carry the times.
network_from_graph <- function(x, settings) {
  refuse_arguments(settings[c("from", "to")], "a graph, whose edges have ends")
  parts <- graph_parts(x, settings, "The graph")
  if (isTRUE(settings$directed) && !parts$directed) {
    refuse_direction()
  }
  if (is.null(settings$directed)) {
    two_mode <- !is.null(parts$mode) || is_two_mode(settings$bipartite)
    settings["directed"] <- list(parts$directed && !two_mode)
  }
  own <- graph_nodes(parts, settings)
  timed <- if (inherits(x, "networkDynamic")) {
    dynamic_times(x, settings)
  } else {
    attribute_times(parts, settings)
  }
  timing <- c("time", "start", "end", "step", "origin", "window")
  if (inherits(x, "igraph") && all(lengths(settings[timing]) == 0L)) {
    settings$period <- igraph::graph_attr(x)[["dynmaxent_period"]]
  }
  edge <- timed$edge
  table <- c(timed$times, list(
    from = own$nodes$node[parts$from[edge]],
    to = own$nodes$node[parts$to[edge]],
    weight = edge_weights(parts, settings, "The graph")[edge]
  ))
  columns <- list(
    at = stats::setNames(match(column_roles, names(table)), column_roles),
    notes = c(own$notes, timed$notes)
  )
  network_from_table(
    table, utils::modifyList(settings, as.list(timed$defaults)),
    row_namer("Edge", edge), columns, c(own, timed$activity)
  )
}

graph_nodes <- function(parts, settings) {
  labels <- snapshot_labels(list(parts), 1L, settings$nodes)[[1L]]
  apart <- separate_modes(as.character(labels), parts$mode)
  if (isTRUE(settings$bipartite) && is.null(parts$mode)) {
    abort(
      "input", "The graph does not mark its two modes. Give the labels of ",
      "the first mode as `bipartite`."
    )
  }
  list(
    nodes = plain_frame(c(list(node = apart$labels), parts$attributes)),
    mode = parts$mode, notes = apart$notes
  )
}

attribute_times <- function(parts, settings) {
  names <- names(parts$edges)
  found <- find_time_columns(names, given_columns(names, settings))
  if (is.na(found["time"]) && anyNA(found[c("start", "end")])) {
    abort(
      "input", "The graph has no edge attribute that is known to be a time",
      if (length(names)) paste0(" (it has ", some_of(names, 12L), ")"),
      ". Name one as `time`, or two as `start` and `end`; or give a list with ",
      "a graph for each step."
    )
  }
  found <- found[c("time", "start", "end")]
  found <- found[!is.na(found)]
  list(
    edge = seq_along(parts$from),
    times = stats::setNames(parts$edges[found], names(found))
  )
}
