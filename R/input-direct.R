# What degree_series() and node_moments() share when numbers are typed in.

# The statistics that were given: none beside data, or else one full set.
given_statistics <- function(x, arguments) {
  # Statistics given without their names arrive as `x`.
  is_data <- !is.null(x) && !(is.numeric(x) && length(dim(x)) < 3L)
  if (is_data && sum(lengths(arguments)) == 0L) {
    return(NULL)
  }
  given <- arguments[!vapply(arguments, is.null, NA)]
  full <- identical(names(given), statistic_names("undirected")) ||
    identical(names(given), statistic_names("directed"))
  if (!is.null(x) || !full) {
    abort(
      "argument", "Give either data as `x`, or `degree` and `persisting` by ",
      "name (when directed: `degree_out`, `degree_in`, `persisting_out` and ",
      "`persisting_in`)."
    )
  }
  given
}

# The nodes of `size` typed-in values. `labels` has, for each statistic, its
# names or NULL; `orders` gives the positions of the nodes in each.
direct_nodes <- function(labels, size, nodes, bipartite) {
  named <- !vapply(labels, is.null, NA)
  labels[named] <- Map(
    distinct_labels, labels[named], paste0("`", names(labels)[named], "`")
  )
  if (is.null(nodes)) {
    nodes <- if (any(named)) labels[named][[1L]] else seq_len(size)
  }
  nodes <- node_table(nodes)
  if (nrow(nodes) != size) {
    abort(
      "input", "`nodes` has ", count_of(nrow(nodes), "node"), ", but `",
      names(labels)[1L], "` has ", format_count(size), "."
    )
  }
  orders <- rep(list(seq_len(size)), length(labels))
  for (i in which(named)) {
    orders[[i]] <- match(nodes$node, labels[[i]])
    if (anyNA(orders[[i]])) {
      abort(
        "input", "`", names(labels)[i], "` has no value named ",
        some_of(nodes$node[is.na(orders[[i]])]),
        ". Make the labels agree, or remove its names to match by position."
      )
    }
  }
  # Unnamed values are in the order of the named ones beside them.
  if (any(named)) {
    orders[!named] <- orders[named][1L]
  }
  kind <- network_kind(length(labels) == 4L, is_two_mode(bipartite))
  mode <- if (kind == "bipartite") listed_modes(nodes, bipartite)
  list(nodes = nodes, kind = kind, mode = mode, orders = orders)
}
