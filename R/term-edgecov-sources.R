# A pair covariate in any container as cells: node numbers `from` and `to`, a
# `value`, whether the two are `ordered` or stand for both orders, and `notes`
# on how it was read. Nodes that the network lacks are NA.

covariate_cells <- function(covariate, attribute, x, refuse) {
  if (inherits(covariate, "dist") || is_square_table(covariate, x)) {
    covariate <- as.matrix(covariate)
  }
  cells <- if (inherits(covariate, c("igraph", "network"))) {
    graph_covariate(covariate, attribute, x, refuse)
  } else if (is.data.frame(covariate)) {
    table_covariate(covariate, attribute, x, refuse)
  } else if (is_adjacency(covariate) && is.null(attribute)) {
    matrix_covariate(covariate, x, refuse)
  } else {
    refuse(
      "the covariate must be a matrix, a graph, or a table of `from`, `to` ",
      "and `value`, or a list of those. Only graphs and tables take the name ",
      "of a column of values."
    )
  }
  if (!is.numeric(cells$value) && !is.logical(cells$value)) {
    refuse("the values are not numbers. Convert them, or use one term a level.")
  }
  cells$value <- as.double(cells$value)
  cells
}

# Whether a data frame is a matrix in all but class, as read.table() gives one.
is_square_table <- function(table, x) {
  is.data.frame(table) && nrow(table) == ncol(table) &&
    nrow(table) >= node_count(x) && !all(c("from", "to") %in% names(table)) &&
    all(vapply(table, function(v) is.numeric(v) || is.logical(v), NA))
}

covariate_nodes <- function(labels, x) {
  index <- if (is.character(labels)) match(labels, x$nodes$node) else NA
  if (anyNA(index)) {
    ids <- index_ids(labels)
    index <- ids$spread(match(ids$labels, x$nodes$node))
  }
  index
}

# A covariate may be about more nodes than the network has. But labels that are
# misspelt would give their pairs 0, so signs of that are refused.
other_nodes_note <- function(labels, index, x, refuse) {
  others <- if (anyNA(index)) unique(as_labels(labels[is.na(index)]))
  if (!length(others)) {
    return(NULL)
  }
  unlisted <- x$nodes$node[!seq_len(node_count(x)) %in% index]
  misspelt <- bare_labels(others) %in% bare_labels(unlisted)
  if (any(misspelt) || length(unlisted) >= node_count(x) - 1L) {
    refuse(
      "the network has no node ", some_of(others[order(!misspelt)]), ". Its ",
      "nodes are labelled like ", some_of(x$nodes$node), ". Correct or remove ",
      "the others, or add them to the network's `nodes`."
    )
  }
  paste0(
    "the values for ", some_of(others), " are left out, since the network has ",
    "no such node.",
    if (length(unlisted)) {
      paste0(" The covariate does not mention ", some_of(unlisted), ".")
    }
  )
}

# Labels without case, spaces, punctuation and the zeros that pad a number.
bare_labels <- function(labels) {
  labels[!validUTF8(labels)] <- NA
  plain <- gsub("[[:space:][:punct:]]", "", lower_case(labels))
  gsub("(^|[^0-9])0+([0-9])", "\\1\\2", plain)
}

# The nodes in the order of their numbers, for a covariate without labels.
numbered_nodes <- function(x, refuse) {
  index <- match(sprintf("%d", seq_len(node_count(x))), x$nodes$node)
  if (anyNA(index)) {
    refuse(
      "the covariate has no names, and the nodes are not numbered from 1 to ",
      format_count(node_count(x)), ". Name its rows and columns, or its ",
      "vertices, by the nodes' labels, such as ", some_of(x$nodes$node), "."
    )
  }
  index
}

# Rows in the order of the node table and rows by number look the same.
numbering_note <- function(numbered) {
  if (is.unsorted(numbered)) {
    paste(
      "the covariate has no names, so its first row is taken to be the node",
      "labelled 1, and so on. That is not the order of the network's nodes: to",
      "use that, give it their labels as names."
    )
  }
}

matrix_covariate <- function(matrix, x, refuse) {
  names <- margin_names(matrix, x)
  if (all(lengths(names) > 0L)) {
    margins <- lapply(names, covariate_nodes, x)
    notes <- other_nodes_note(unlist(names), unlist(margins), x, refuse)
  } else {
    numbered <- numbered_nodes(x, refuse)
    margins <- list(numbered, numbered)
    if (has_two_modes(x) && any(dim(matrix) != node_count(x))) {
      margins <- split(numbered, x$mode[numbered])
    }
    notes <- unique(unlist(lapply(margins, numbering_note)))
  }
  check_margins(margins, dim(matrix), x, refuse)
  cells <- matrix_cells(matrix, "A covariate")
  halved <- !has_two_sides(x) && identical(margins[[1L]], margins[[2L]]) &&
    is_triangular(cells)
  list(
    from = margins[[1L]][cells$row], to = margins[[2L]][cells$column],
    value = cells$value, ordered = !halved, notes = c(notes, if (halved) {
      "the matrix is filled on one side of its diagonal, which serves for both."
    })
  )
}

# ergm reads one triangle of a matrix, so its users' data often have no more.
is_triangular <- function(cells) {
  any(cells$row < cells$column) != any(cells$row > cells$column)
}

margin_names <- function(matrix, x) {
  names <- list(rownames(matrix), colnames(matrix))
  # Such column names come from read.table(), and say nothing.
  if (identical(names[[2L]][1L], "V1") &&
        identical(names[[2L]], paste0("V", seq_len(ncol(matrix)))) &&
        !all(names[[2L]] %in% x$nodes$node)) {
    names[2L] <- list(NULL)
  }
  square <- nrow(matrix) == ncol(matrix) && nrow(matrix) >= node_count(x)
  if (square && sum(lengths(names) > 0L) == 1L) {
    names <- rep(list(unlist(names)), 2L)
  }
  names
}

check_margins <- function(margins, shape, x, refuse) {
  counts <- lapply(margins, tabulate, node_count(x))
  if (any(lengths(margins) != shape) || max(unlist(counts)) > 1L) {
    refuse(
      "the matrix is ", shape[1L], " by ", shape[2L], ", but needs one row ",
      "and one column for each node (", describe_nodes(x), ")."
    )
  }
  nowhere <- which(counts[[1L]] + counts[[2L]] == 0L)
  lacking <- unlist(lapply(counts, function(own) {
    needed <- if (has_two_modes(x)) x$mode %in% x$mode[own > 0L] else TRUE
    c(which(needed & own == 0L), nowhere)
  }))
  if (length(lacking)) {
    refuse(
      "the matrix has no values for ", some_of(x$nodes$node[unique(lacking)]),
      ". Add them, or give a table, in which pairs not listed have 0."
    )
  }
}

graph_covariate <- function(graph, attribute, x, refuse) {
  parts <- graph_parts(graph, list(), "the covariate")
  if (is.null(parts$labels)) {
    nodes <- numbered_nodes(x, refuse)
    notes <- numbering_note(nodes)
  } else {
    nodes <- covariate_nodes(parts$labels, x)
    notes <- other_nodes_note(parts$labels, nodes, x, refuse)
  }
  if (length(nodes) != parts$size) {
    refuse(
      "the graph has no vertex names, and not as many vertices as there are ",
      "nodes. Name them by the nodes' labels."
    )
  }
  if (is.null(attribute) && !is.null(parts$edges[["weight"]])) {
    notes <- c(notes, paste(
      "the edges have their attribute \"weight\" as their value. For a value",
      "of 1, as in ergm, remove that attribute."
    ))
  }
  value <- covariate_column(
    parts$edges, attribute, "weight", length(parts$from), refuse
  )
  list(
    from = nodes[parts$from], to = nodes[parts$to], notes = notes,
    value = replace(value, parts$missing, NA), ordered = parts$directed
  )
}

table_ends <- function(table) {
  Find(
    Negate(anyNA), lapply(usual_pairs, match, plain_names(names(table))),
    nomatch = 1:2
  )
}

table_covariate <- function(table, attribute, x, refuse) {
  ends <- table_ends(table)
  others <- as.list(table)[-ends]
  unnamed <- is.null(attribute) && is.null(others[["value"]])
  if (ncol(table) < 2L || unnamed && length(others) > 1L) {
    refuse(
      "the table needs the columns `from`, `to` and, unless all are 1, `value`."
    )
  }
  labels <- unname(as.list(table)[ends])
  nodes <- lapply(labels, covariate_nodes, x)
  notes <- other_nodes_note(
    if (anyNA(nodes, TRUE)) unlist(lapply(labels, as_labels)), unlist(nodes),
    x, refuse
  )
  if (has_two_modes(x) && FALSE %in% can_tie(x, nodes[[1L]], nodes[[2L]])) {
    refuse(
      "the table has pairs within one mode, which cannot be tied. Remove them."
    )
  }
  usual <- "value"
  if (unnamed && length(others)) {
    usual <- names(others)
    notes <- c(notes, lone_column_note(others, refuse))
  }
  list(
    from = nodes[[1L]], to = nodes[[2L]], ordered = has_two_roles(x),
    value = covariate_column(others, attribute, usual, nrow(table), refuse),
    notes = notes
  )
}

# A table's only other column is taken for its values, unless it says when.
lone_column_note <- function(column, refuse) {
  name <- quoted(names(column))
  choices <- paste0(
    "Leave it out to give each pair 1, or confirm it as the second argument ",
    "of edgecov()."
  )
  if (!is.na(time_column(column))) {
    refuse(
      "the column ", name, " looks like a time and not a value. ", choices,
      " For a covariate that changes, give `ensemble = \"conditional\"`."
    )
  }
  paste0("the values are those of the column ", name, ". ", choices)
}

# The column that was `asked` for, or else the `usual` one, or else ones.
covariate_column <- function(columns, asked, usual, size, refuse) {
  if (!is.null(asked) &&
        !(is.character(asked) && isTRUE(asked %in% names(columns)))) {
    refuse(
      "the covariate has no such values. ",
      if (length(columns)) paste0("It has ", some_of(names(columns), 8L), ".")
    )
  }
  values <- columns[[c(asked, usual)[1L]]]
  if (is.null(values)) rep(1, size) else values
}
