# Terms at the transitions of the conditional ensemble.
#
# A term's follower is a function that is called with each observed snapshot in
# turn, and so may remember those before. It returns the term's columns at the
# transition that leaves the snapshot, as a list of blocks. A block is the
# product of some `parts`, each a shape of src/core/panel/panel.h with its
# number of `columns`, and says whether it counts `mutual` pairs, not ties.
#
# A snapshot has its `step` on the terms' axis, the stored dyads `from` and `to`
# that are tied, which nodes are `present`, and the dyads that are `missing`.

term_follower <- function(term, x) {
  if (!is.null(term[["constant"]])) {
    return(constant_follower(term))
  }
  follow <- kind_of_term(term)$follow
  if (!is.null(follow)) {
    return(follow(term, x))
  }
  if (term$varies == "step") step_follower(term) else pair_follower(term, x)
}

new_block <- function(shape = NULL, columns = 1L, mutual = FALSE) {
  shape <- if (!is.null(shape)) list(c(shape, list(columns = columns)))
  list(parts = shape, mutual = mutual)
}

# The number of columns in each of a term's blocks.
block_sizes <- function(term) {
  or_else(term[["sizes"]], length(term$columns))
}

# For an effect, a term's columns are `constant`, and at most one is not zero.
constant_follower <- function(term) {
  sizes <- block_sizes(term)
  by_block <- unname(split(term$constant, rep(seq_along(sizes), sizes)))
  blocks <- lapply(by_block, function(values) {
    new_block(list(
      shape = "constant", feature = match(TRUE, values != 0, 0L),
      value = sum(values)
    ), length(values))
  })
  function(snapshot) blocks
}

# A transition takes a covariate's value at its later step.
step_follower <- function(term) {
  function(snapshot) {
    found <- term_at(term, snapshot$step + 1L)
    shape <- list(shape = "constant", feature = found, value = 1)
    if (!has_levels(term)) {
      shape$value <- found - or_else(term[["centre"]], 0)
      shape$feature <- as.integer(shape$value != 0)
    }
    if (is.na(found)) shape[c("feature", "value")] <- list(0L, 0)
    list(new_block(shape, length(term$columns)))
  }
}

pair_follower <- function(term, x) {
  by_node <- if (term$values$shape == "distance") "value" else "level"
  steady <- list(new_block(term$values, length(term$columns)))
  function(snapshot) {
    if (term$varies == "pair") {
      return(steady)
    }
    shape <- term$values
    shape[[by_node]] <- shape[[by_node]][
      rows_at_step(term, x, length(shape[[by_node]]), snapshot$step + 1L)
    ]
    list(new_block(shape, length(term$columns)))
  }
}

# Where the nodes stand at a step, among `count` values of a term that run over
# the nodes and then the steps. The nearest step serves for one that it lacks.
rows_at_step <- function(term, x, count, step) {
  nodes <- node_count(x)
  step <- min(max(step - or_else(term[["skipped"]], 0L), 1L), count %/% nodes)
  (step - 1L) * nodes + seq_len(nodes)
}

# `cells` have a `value` for some distinct dyads, which in an undirected network
# come in both orders.
listed_shape <- function(cells, x) {
  if (is.unsorted(dyad_keys(x, cells))) {
    cells <- list_rows(
      cells[c("from", "to", "value")],
      order(cells$from, cells$to, method = "radix")
    )
  }
  list(
    shape = "listed", feature = 1L, partner = cells$to, value = cells$value,
    row_start = c(0L, cumsum(tabulate(cells$from, node_count(x))))
  )
}

# A block that adds a value of the `first` node of a dyad to one of the
# `second`.
ends_block <- function(first, second = first) {
  new_block(list(shape = "ends", first = first, second = second))
}

# For a term that the core works out from each dyad's own ties so far, since its
# values at all steps would be too many to keep. `value` are some typical ones.
remembered_follower <- function(shape, value, ...) {
  blocks <- list(new_block(list(shape = shape, value = value, ...)))
  function(snapshot) blocks
}

# A term of the past that has one column.
past_term <- function(label, ...) {
  list(label = label, columns = label, ...)
}

# The `change` of a term whose effect needs some `words` to be understood.
indicator_change <- function(words) {
  list(between = 0:1, words = words)
}

# Whether each of some stored dyads is observed in a snapshot.
is_seen <- function(x, snapshot, dyads) {
  snapshot$present[dyads$from] & snapshot$present[dyads$to] &
    !dyad_keys(x, dyads) %in% dyad_keys(x, snapshot$missing)
}

# A function from a step of a network to its snapshot, or to NULL if nothing was
# observed. The network's first step comes after `before` of the terms' axis.
snapshot_reader <- function(network, before = 0L) {
  runs <- network$runs
  check_size(
    16 * sum(span_lengths(runs)), "The ties at every step", "Use longer steps."
  )
  rows <- split(
    rep(seq_along(runs$from), span_lengths(runs)),
    structure(
      span_steps(runs), levels = as.character(seq_len(network$steps)),
      class = "factor"
    )
  )
  holes <- network$holes
  unobserved <- spanned_steps(holes)
  covering <- function(spans, step) spans$start <= step & spans$end >= step
  function(step) {
    if (step %in% unobserved) {
      return(NULL)
    }
    absent <- holes$nodes$node[covering(holes$nodes, step)]
    missing <- covering(holes$dyads, step)
    list(
      step = before + step, from = runs$from[rows[[step]]],
      to = runs$to[rows[[step]]],
      present = replace(rep(TRUE, node_count(network)), absent, FALSE),
      missing = list(
        from = holes$dyads$from[missing], to = holes$dyads$to[missing]
      )
    )
  }
}
