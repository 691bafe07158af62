# The cells of a pair covariate, checked against the network.

edgecov_cells <- function(term, covariate, x) {
  refuse <- function(...) abort("formula", "In ", term$label, ", ", ...)
  cells <- covariate_cells(covariate, term$attribute, x, refuse)
  c(check_covariate_cells(cells, x, refuse), list(notes = cells$notes))
}

# The non-zero cells, once each, as the network stores its dyads, and in both
# orders if it is undirected.
check_covariate_cells <- function(cells, x, refuse) {
  pair <- function(k) {
    paste(
      quoted(x$nodes$node[c(cells$from[k], cells$to[k])]), collapse = " and "
    )
  }
  ordered <- cells$ordered
  cells <- list_rows(
    cells[c("from", "to", "value")],
    which(!is.na(cells$from + cells$to) & can_tie(x, cells$from, cells$to))
  )
  if (!all(is.finite(cells$value))) {
    refuse(
      "the value for ", pair(which.min(is.finite(cells$value))), " is missing ",
      "or infinite. Give every pair a number, such as 0."
    )
  }
  if (has_two_modes(x)) {
    cells <- orient_by_mode(cells, x$mode)
  } else if (!ordered) {
    cells <- Map(c, cells, cells[c("to", "from", "value")])
  }
  keys <- dyad_keys(x, cells)
  first <- match(keys, keys)
  if (any(cells$value != cells$value[first])) {
    refuse(
      "the pair ", pair(which.max(cells$value != cells$value[first])), " has ",
      "two different values. List each pair once",
      if (!has_two_roles(x)) ": in this network its order does not count", "."
    )
  }
  if (ordered && !has_two_sides(x)) {
    back <- cells$value[
      match(dyad_keys(x, list(from = cells$to, to = cells$from)), keys)
    ]
    uneven <- abs(replace(back, is.na(back), 0) - cells$value) >
      1e-10 * abs(cells$value)
    if (any(uneven)) {
      refuse(
        "the value for ", pair(which.max(uneven)), " depends on their order, ",
        "but the network is undirected. Make the covariate symmetric, as by ",
        "`pmax(m, t(m))`, or build the network with `directed = TRUE`."
      )
    }
    cells$value <- (cells$value + replace(back, is.na(back), 0)) / 2
  }
  lapply(cells, `[`, first == seq_along(first) & cells$value != 0)
}
