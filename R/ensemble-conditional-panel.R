# What the conditional ensemble takes as given, in the form of the core's Panel:
# the ties, and the terms' columns at each transition.

# The terms that give a model's features or offsets, in the features' order.
panel_terms <- function(x) {
  terms <- terms_varying(x, all_variations[-1L])
  terms[order(match(vapply(terms, `[[`, "", "varies"), all_variations))]
}

# A function that takes each snapshot in turn, and returns all the terms'
# blocks. Called with none, it returns the ties so far, if a term needs them.
all_followers <- function(x, terms = panel_terms(x)) {
  followers <- lapply(terms, term_follower, x)
  record <- if (length(terms_with(all_terms(terms), "remembers"))) tie_record(x)
  function(snapshot = NULL) {
    earlier <- if (!is.null(record)) record(snapshot)
    if (is.null(snapshot)) {
      return(earlier)
    }
    unlist(lapply(followers, function(follow) follow(snapshot)), FALSE)
  }
}

# A function that notes the ties of a snapshot or, given NULL, returns the runs
# of all that it has noted, and their number of `steps`. Only then does it join
# them into runs, which a fit never asks for.
tie_record <- function(x) {
  open <- list(from = integer(), to = integer(), start = integer())
  ended <- waiting <- list()
  steps <- 0L
  until_now <- function(runs) c(runs, list(end = rep(steps, length(runs$from))))
  function(snapshot) {
    if (!is.null(snapshot)) {
      waiting[[length(waiting) + 1L]] <<- snapshot[c("from", "to")]
      return(NULL)
    }
    for (ties in waiting) {
      at <- match(dyad_keys(x, ties), dyad_keys(x, open))
      ends <- replace(rep(TRUE, length(open$from)), at[!is.na(at)], FALSE)
      ended[[length(ended) + 1L]] <<- until_now(list_rows(open, ends))
      steps <<- steps + 1L
      open <<- c(ties, list(start = replace(open$start[at], is.na(at), steps)))
    }
    waiting <<- list()
    if (length(ended) > 1L) ended <<- list(do.call(Map, c(c, ended)))
    c(do.call(Map, c(c, ended, list(until_now(open)))), list(steps = steps))
  }
}

# The sampling over a network whose first step comes after `before` of the
# terms' axis. `follow` may have seen earlier snapshots.
panel_sampling <- function(x, network, before, terms = panel_terms(x),
                           follow = all_followers(x, terms)) {
  at <- snapshot_reader(network, before)
  earlier <- follow()
  blocks <- vector("list", network$steps - 1L)
  for (step in seq_along(blocks)) {
    snapshot <- at(step)
    if (!is.null(snapshot)) blocks[[step]] <- list(follow(snapshot))
  }
  # No transition leaves an unobserved step, so any columns serve there.
  blocks[!lengths(blocks)] <- blocks[which.max(lengths(blocks))]
  new_panel(x, network, lapply(blocks, `[[`, 1L), earlier, terms)
}

# `blocks` has all the terms' for each transition of the `network`, and
# `earlier` the runs of ties before its first step.
new_panel <- function(x, network, blocks, earlier, terms = panel_terms(x)) {
  sampling <- new_sampling(
    x, network$steps, half_ends = TRUE, holes = network$holes,
    transitions = observed_transitions(network$holes, network$steps)
  )
  sizes <- lapply(terms, block_sizes)
  offsets <- rep(lapply(terms, `[[`, "offset"), lengths(sizes))
  sizes <- unlist(sizes) * (lengths(offsets) == 0L)
  first <- cumsum(c(1L, sizes)) * c(sizes > 0L, FALSE)
  products <- lapply(seq_along(sizes), function(k) {
    block <- blocks[[1L]][[k]]
    list(
      parts = lapply(seq_along(block$parts), function(part) {
        shapes <- lapply(blocks, function(all) all[[k]]$parts[[part]])
        steady <- identical(shapes[-1L], shapes[-length(shapes)])
        list(
          by_step = if (steady) shapes[1L] else shapes,
          columns = shapes[[1L]]$columns
        )
      }),
      mutual = block$mutual, first = first[k],
      offset = or_else(offsets[[k]], c(0, 0))
    )
  })
  sampling$panel <- list(
    runs = network$runs, earlier = earlier, products = products,
    scale = x$features$scale
  )
  sampling
}

panel_system <- function(x, theta, sampling, runtime = NULL) {
  if (is.null(runtime)) {
    runtime <- new_runtime(
      model_control(x), "Following dyads", frame = parent.frame()
    )
  }
  dyad_system(single_units(x), theta, sampling, runtime)
}

# For each of some dyads: its transitions, and summed over those its chance of a
# tie and of a lasting one. `before` is a state to take for the observed one.
panel_chances <- function(model, sampling, dyads, before = NA) {
  system <- panel_system(model, model$theta, sampling)
  dyads <- as_stored(model, dyads)
  point_of <- system$points$point_of
  cpp_panel_chances(system, list(
    from = point_of[dyads$from], to = point_of[receiving_unit(model, dyads$to)]
  ), as.integer(before))
}

# A row for each transition of a fit.
panel_steps <- function(fit, theta) {
  counts <- cpp_panel_steps(panel_system(fit, theta, fit$sampling))
  colnames(counts) <- c(
    "untied", "formed", "formed_mean", "formed_variance", "tied", "lasted",
    "lasted_mean", "lasted_variance"
  )
  counts
}

# For each of some transitions, the units' `observed` degrees after it, and the
# `expected` ones with their `variance`.
panel_degrees <- function(model, sampling, steps) {
  system <- panel_system(model, model$theta, sampling)
  counts <- cpp_panel_degrees(system, steps)
  lapply(seq_along(steps) - 1L, function(k) {
    rows <- k * unit_count(model) + system$points$point_of
    list(
      observed = counts[rows, 1L], expected = counts[rows, 2L],
      variance = counts[rows, 3L]
    )
  })
}

show_snapshots <- function(follow, network, before, steps) {
  at <- snapshot_reader(network, before)
  for (step in seq_len(max(steps, 0L))) {
    snapshot <- at(step)
    if (!is.null(snapshot)) follow(snapshot)
  }
}

# The sampling of the one transition that leaves a snapshot. `holes` are those
# of its two steps.
next_transition <- function(model, snapshot, follow, holes = NULL) {
  ones <- rep(1L, length(snapshot$from))
  runs <- list(from = snapshot$from, to = snapshot$to, start = ones, end = ones)
  earlier <- follow()
  new_panel(
    model, list(steps = 2L, runs = runs, holes = holes), list(follow(snapshot)),
    earlier
  )
}

# The holes of one transition from which some nodes are `absent`.
transition_holes <- function(model, absent) {
  normalise_holes(
    list(nodes = whole_spans(absent, 2L)), node_count(model), 2L, model$kind,
    model$mode
  )
}

# The snapshot after a transition, with `ties` and otherwise as it was.
following <- function(snapshot, ties) {
  snapshot[c("from", "to", "step")] <- list(
    ties$from, ties$to, snapshot$step + 1L
  )
  snapshot
}
