# Which kind of network is meant, and the modes of a bipartite one.

is_two_mode <- function(bipartite) {
  if (is.logical(bipartite)) {
    return(check_flag(bipartite, "bipartite"))
  }
  if (!is.null(bipartite) && (!is.atomic(bipartite) || !length(bipartite))) {
    abort(
      "argument", "`bipartite` must be TRUE, FALSE, or the labels of the ",
      "nodes in the first mode."
    )
  }
  !is.null(bipartite)
}

network_kind <- function(directed, two_mode) {
  if (isTRUE(directed) && two_mode) {
    abort(
      "argument", "A network cannot be both directed and bipartite: a tie ",
      "between two modes has no direction to choose."
    )
  }
  if (two_mode) {
    "bipartite"
  } else if (isTRUE(directed)) {
    "directed"
  } else {
    "undirected"
  }
}

# The mode of each node: from the labels of the first mode, or else from
# `known` (NA where the data do not tell) and a column `mode` of the nodes.
listed_modes <- function(nodes, bipartite, known = rep(NA, nrow(nodes))) {
  if (is.null(bipartite) || isTRUE(bipartite)) {
    mode <- completed_modes(nodes, known)
  } else {
    first <- as_labels(bipartite)
    if (!all(first %in% nodes$node)) {
      abort(
        "input", "`bipartite` lists labels that are not nodes: ",
        some_of(setdiff(first, nodes$node)), ". To keep nodes without ties, ",
        "list all nodes in `nodes`."
      )
    }
    mode <- 2L - nodes$node %in% first
  }
  if (any(tabulate(mode, 2L) == 0L)) {
    abort("input", "A bipartite network needs nodes in both modes.")
  }
  mode
}

completed_modes <- function(nodes, known) {
  unknown <- is.na(known)
  if (!is.null(nodes[["mode"]])) {
    known[unknown] <- match(nodes[["mode"]], 1:2)[unknown]
  }
  if (anyNA(known)) {
    abort(
      "input", "Nothing tells the mode of ", some_of(nodes$node[is.na(known)]),
      ". Give the labels of the first mode as `bipartite`, or give `nodes` a ",
      "column `mode` of 1 and 2."
    )
  }
  as.integer(known)
}

# Person 1 and event 1 are two nodes, so a label in both modes gets a suffix.
mark_mode <- function(labels, shared, mode) {
  clash <- labels %in% shared
  marked <- paste0(labels[clash], " (", mode, ")")
  if (any(marked %in% labels)) {
    abort(
      "input", "Labels such as ", some_of(shared), " occur in both modes and ",
      "cannot be told apart by a suffix. Rename the nodes of one mode."
    )
  }
  replace(labels, clash, marked)
}

# The same for `labels` whose modes are `mode` (NULL if there is one mode).
separate_modes <- function(labels, mode) {
  shared <- intersect(labels[mode == 1L], labels[mode == 2L])
  for (side in unique(mode)) {
    labels[mode == side] <- mark_mode(labels[mode == side], shared, side)
  }
  list(labels = labels, notes = shared_labels_note(shared))
}

shared_labels_note <- function(shared) {
  if (length(shared)) {
    paste0(
      count_of(length(shared), "label"), " found in both modes (",
      some_of(shared), ") kept apart with the suffixes \" (1)\" and \" (2)\"."
    )
  }
}

check_between_modes <- function(from, to, mode, labels, where) {
  within <- which(mode[from] == mode[to])
  if (length(within)) {
    row <- within[1L]
    abort(
      "input", where(row), " ties ", quoted(labels[from[row]]), " to ",
      quoted(labels[to[row]]), ", which are in the same mode. A bipartite ",
      "network has ties between modes only: check `bipartite`."
    )
  }
}
