# Variables that change from step to step, in formulas that allow for that. Such
# a variable is read like any other, on a scope that has a row for each node at
# each step.

# The names in some code that stand for changing attributes, or for matrices
# with a row for each node.
changing_names <- function(scope, code) {
  Filter(function(name) {
    if (name %in% names(scope$attributes)) {
      return(name %in% changing_attributes(scope$x$data))
    }
    values <- get0(name, environment(scope$formula))
    length(dim(values)) == 2L && ncol(values) > 1L &&
      has_node_rows(values, scope$x) && name %in% names(expression_leaves(code))
  }, looked_up(code)$variables)
}

# A matrix whose rows have names may be about more nodes than the network has.
has_node_rows <- function(values, x) {
  nrow(values) == node_count(x) ||
    isTRUE(ncol(values) == x$steps) && all(x$nodes$node %in% rownames(values))
}

changes <- function(scope, code) {
  scope$changing && length(changing_names(scope, code)) > 0L
}

long_scope <- function(scope, code) {
  x <- scope$x
  changing <- changing_names(scope, code)
  data <- as.list(scope_data(scope, code))
  for (name in setdiff(looked_up(code)$variables, names(data))) {
    values <- get0(name, environment(scope$formula))
    if (is.atomic(values) && length(values) == node_count(x)) {
      data[[name]] <- node_variable(scope, as.name(name), NULL)$values
    }
  }
  rows <- rep(seq_len(node_count(x)), x$steps)
  data <- lapply(data[names(data) %in% all.names(code)], value_rows, rows)
  for (name in changing) {
    data[[name]] <- if (name %in% names(scope$attributes)) {
      attribute_by_step(x$data, name)
    } else {
      matrix_by_step(scope, name)
    }
  }
  scope$attributes <- plain_frame(data)
  scope$x <- on_all_steps(x, x$steps)
  scope
}

# The nodes of `x` once for each of so many steps.
on_all_steps <- function(x, steps) {
  rows <- rep(seq_len(node_count(x)), steps)
  list(
    nodes = list(node = x$nodes$node[rows]), kind = x$kind, mode = x$mode[rows]
  )
}

matrix_by_step <- function(scope, name) {
  values <- as.matrix(get(name, environment(scope$formula)))
  labels <- scope$x$nodes$node
  if (ncol(values) != scope$x$steps) {
    abort_formula(
      scope, "has the matrix ", quoted(name), ", with ",
      count_of(ncol(values), "column"), " for ",
      count_of(scope$x$steps, "step"),
      ". Give it a column for each step. A transition takes the value at its ",
      "later step, so the first column is used only by lag()."
    )
  }
  if (all(labels %in% rownames(values))) {
    return(c(values[labels, ]))
  }
  inform(
    "by_position", "The rows of `", name, "` are taken in the order of the ",
    "nodes: ", some_of(labels), ". To match by label, give them names."
  )
  c(values)
}

# The scope with a lag() of its own, which takes the step before, for vectors
# with so many values a step. The first step has none, and keeps its value.
with_lag <- function(scope, code, per_step) {
  if (scope$changing && "lag" %in% looked_up(code)$functions) {
    values <- frozen_values(scope$formula)
    values$lag <- lag_function(per_step)
    environment(scope$formula) <- list2env(values, parent = globalenv())
  }
  scope
}

# It is saved with a fit, so it must hold nothing but that number.
lag_function <- function(per_step) {
  lag <- function(x) {
    shift <- function(count, by) c(seq_len(by), seq_len(count - by))
    if (length(dim(x)) == 3L) {
      return(x[, , shift(dim(x)[3L], 1L), drop = FALSE])
    }
    if (is.data.frame(x) || is.matrix(x)) {
      stop(
        "lag() takes an attribute, or a list or array with one for each step"
      )
    }
    rows <- shift(length(x), if (is.atomic(x)) min(per_step, length(x)) else 1L)
    stats::setNames(x[rows], names(x))
  }
  environment(lag) <- list2env(list(per_step = per_step), parent = baseenv())
  lag
}

# What a formula that takes no account of change does with such an attribute.
first_value_note <- function(scope, term) {
  used <- unlist(lapply(term$variables, function(own) names(own$inputs)))
  changing <- intersect(used, changing_attributes(scope$x$data))
  if (length(changing) && term$varies %in% c("node", "pair")) {
    paste0(
      "The attribute ", some_of(changing), " changes over time, and only its ",
      "first value is used. `ensemble = \"conditional\"` uses each step's."
    )
  }
}

# Whether a term's variables have a value for each node at each step.
has_values_by_step <- function(term, x) {
  term$varies == "transition" && length(term$variables) > 0L &&
    (NROW(term$variables[[1L]]$values) > node_count(x) ||
       !is.null(term[["skipped"]]))
}

# The inputs of a model's terms that have one value for each node.
steady_inputs <- function(model) {
  terms <- Filter(function(term) {
    term$varies != "step" && !has_values_by_step(term, model)
  }, all_terms(model$terms))
  variables <- unlist(lapply(terms, `[[`, "variables"), FALSE)
  unique(unlist(lapply(variables, function(own) names(own$inputs))))
}
