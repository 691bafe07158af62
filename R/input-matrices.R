# One adjacency or incidence matrix as a snapshot (see input-snapshots.R), and
# tables that are such a matrix.

is_adjacency <- function(x) {
  is.matrix(x) || inherits(x, "Matrix")
}

matrix_snapshot <- function(x, settings, place) {
  cells <- matrix_cells(x, place)
  two_mode <- isTRUE(settings$bipartite) ||
    (nrow(x) != ncol(x) && is.null(settings$bipartite))
  snapshot <- if (two_mode) {
    incidence_layout(x, cells, place)
  } else {
    adjacency_layout(x, cells, place)
  }
  if (two_mode && is.null(settings$bipartite)) {
    snapshot$notes <- paste(
      "Matrices that are not square are taken as two modes. If their rows are",
      "groups of individuals, `rbind()` them and give each row a `time`."
    )
  }
  # The diagonal is no dyad, so it may hold any code.
  values <- replace(cells$value, snapshot$from == snapshot$to, TRUE)
  snapshot$tie <- values_as_ties(values, settings$threshold, function(i) {
    paste0(place, ", row ", cells$row[i], ", column ", cells$column[i], ",")
  })
  loops <- which(snapshot$from == snapshot$to)
  snapshot$tie[loops] <- !is.na(cells$value[loops])
  c(snapshot, list(arcs = !two_mode, directed = FALSE))
}

# The cells that are not zero.
matrix_cells <- function(x, place) {
  if (inherits(x, "integer64")) {
    check_installed("bit64", "to read 64-bit numbers")
    x <- array(as.double(x), dim(x))
  }
  if (inherits(x, "Matrix")) {
    check_installed("Matrix", "to read its matrices")
    at <- rbind(
      Matrix::which(x != 0, arr.ind = TRUE),
      if (anyNA(x)) Matrix::which(is.na(x), arr.ind = TRUE)
    )
  } else if (is.numeric(x) || is.logical(x)) {
    at <- arrayInd(cpp_nonzero_cells(x), dim(x))
  } else {
    abort(
      "input", place, " must be a numeric or logical matrix. If its rows are ",
      "ties, convert it with `as.data.frame()`."
    )
  }
  at <- unname(at)
  value <- if (nrow(at)) as.vector(x[at]) else logical()
  list(row = at[, 1L], column = at[, 2L], value = value)
}

margin_labels <- function(x, margin, place) {
  labels <- dimnames(x)[[margin]]
  if (!is.null(labels)) {
    side <- c("the row names of", "the column names of")[margin]
    distinct_labels(labels, paste(side, lower_case(place)))
  }
}

incidence_layout <- function(x, cells, place) {
  labels <- lapply(1:2, margin_labels, x = x, place = place)
  named <- lengths(labels) > 0L
  if (any(named)) {
    labels[!named] <- lapply(dim(x)[!named], function(n) as_labels(seq_len(n)))
  }
  list(
    labels = unlist(labels), size = sum(dim(x)), mode = rep(1:2, dim(x)),
    from = cells$row, to = cells$column + nrow(x)
  )
}

adjacency_layout <- function(x, cells, place) {
  if (nrow(x) != ncol(x)) {
    abort(
      "input", place, " has ", nrow(x), " rows and ", ncol(x), " columns. If ",
      "rows and columns are two modes, give `bipartite = TRUE`."
    )
  }
  rows <- margin_labels(x, 1L, place)
  columns <- margin_labels(x, 2L, place)
  layout <- list(
    labels = if (is.null(rows)) columns else rows, size = nrow(x),
    from = cells$row, to = cells$column
  )
  if (is.null(rows) || is.null(columns)) {
    return(layout)
  }
  position <- match(columns, rows)
  if (!anyNA(position)) {
    layout$to <- position[cells$column]
  } else if (all(position == seq_along(rows), na.rm = TRUE)) {
    layout$notes <- paste(
      "Row and column names differ: the row names label both, in order.",
      "For two modes, give `bipartite = TRUE`."
    )
  } else {
    abort(
      "input", place, " has columns that are not among its rows: ",
      some_of(columns[is.na(position)]), ". Make the names agree, or give ",
      "`bipartite = TRUE` if rows and columns are two modes."
    )
  }
  layout
}

array_slices <- function(x) {
  lapply(seq_len(dim(x)[3L]), function(step) {
    array(x[, , step], dim(x)[1:2], dimnames(x)[1:2])
  })
}

# The table as a matrix; NULL if it is a list of ties.
as_adjacency <- function(table, settings) {
  names <- names(table)
  named <- !anyNA(find_pair(names, usual_pairs, c(NA, NA), NULL))
  given <- !is.null(c(settings$from, settings$to))
  if (any(named, given, dim(table) < 1:2)) {
    return(NULL)
  }
  rows <- if (is.character(attr(table, "row.names"))) rownames(table)
  first <- as_labels(table[[1L]])
  if (has_labels_first(first, names, is.numeric(table[[1L]]))) {
    rows <- first
    table <- table[-1L]
  } else if (plain_names(names[1L]) %in% respondent_words &&
    length(numbered_families(names, seq_along(names)[-1L]))) {
    return(NULL)
  }
  if (!all(vapply(table, is.numeric, NA) | vapply(table, is.logical, NA))) {
    return(NULL)
  }
  cells <- as.matrix(plain_frame(lapply(table, plain_values)))
  dimnames(cells) <- list(rows, wave_column_labels(names(table), rows))
  if (is_like_adjacency(cells)) cells
}

# Two or three rows of ties can be square too, but have no empty diagonal.
is_like_adjacency <- function(cells) {
  if (ncol(cells) > 2L && all(cells %in% c(0, 1, NA))) {
    return(TRUE)
  }
  rows <- rownames(cells)
  nrow(cells) == ncol(cells) && any(
    ncol(cells) > 3L, all(diag(cells) %in% c(0, NA)),
    length(rows) > 0L & setequal(rows, colnames(cells))
  )
}

has_labels_first <- function(first, names, numeric) {
  !anyNA(first) && !anyDuplicated(first) && (
    !numeric && length(names) > 2L || !nzchar(names[1L]) ||
      setequal(first, names[-1L]) || setequal(make.names(first), names[-1L])
  )
}

# read.table() makes up column names, and puts an X before numbers.
wave_column_labels <- function(names, rows) {
  original <- rows[match(names, make.names(rows))]
  if (length(original) && !anyNA(original)) {
    original
  } else if (!all(grepl("^V[0-9]+$", names))) {
    sub("^X(?=[0-9]+$)", "", names, perl = TRUE)
  }
}
