# Evaluating a formula's variables on the data. A `scope` holds the data `x`,
# the nodes' `attributes`, the `formula` and its `parameter`.

abort_formula <- function(scope, ...) {
  abort("formula", "The formula for `", scope$parameter, "` ", ...)
}

new_scope <- function(formula, parameter, x) {
  attributes <- attributes_of(x)
  formula <- freeze_formula(formula, c("node", names(attributes)))
  list(
    x = x, attributes = attributes, formula = formula, parameter = parameter,
    changing = FALSE
  )
}

attributes_of <- function(x) {
  attributes <- x$nodes[-1L]
  if (has_two_modes(x) && is.null(attributes[["mode"]])) {
    attributes$mode <- factor(x$mode)
  }
  attributes
}

abort_no_attribute <- function(scope, unknown) {
  check_not_foreign(scope, setdiff(unknown, "degree"))
  known <- names(scope$attributes)
  abort(
    "formula", "The nodes have no attribute ", some_of(unknown), ". ",
    if (length(known)) paste0("They have ", some_of(known, 8L), ". "),
    "Attributes come from a table given as `nodes` when the data are built."
  )
}

# What to write for the terms of ergm and btergm that go by another name here.
foreign_terms <- list(
  "the intercept, `1`" = "edges",
  "the attribute by itself, as in `~age`" = c(
    "nodecov", "nodemain", "nodeicov", "nodeocov", "b1cov", "b2cov"
  ),
  "the attribute by itself, as in `~department`" = c(
    "nodefactor", "nodeifactor", "nodeofactor", "b1factor", "b2factor"
  ),
  "`node`" = c("sociality", "sender", "receiver"),
  "the formula `beta`" = "memory", "edgecov()" = "dyadcov",
  "delrecip(), with its brackets" = "delrecip"
)

# Their terms that make the dyads of one step depend on each other, by the term
# that asks the same of the step before.
dependent_terms <- list(
  "shared_partners()" = c(
    "triangle", "triangles", "ttriple", "ttriad", "transitiveties", "gwesp",
    "dgwesp", "esp", "gwdsp", "gwnsp", "twopath"
  ),
  "shared_partners(\"ITP\")" = c("ctriple", "ctriad", "cyclicalties"),
  "activity(0)" = c(
    "kstar", "istar", "ostar", "isolates", "degree", "idegree", "odegree",
    "gwdegree", "gwidegree", "gwodegree"
  )
)

check_not_foreign <- function(scope, names) {
  refuse <- function(terms, ...) {
    for (ours in names(terms)) {
      for (name in intersect(names, terms[[ours]])) {
        abort_formula(
          scope, "has `", name, "`, which is a term of ergm or btergm. ", ...,
          ours, "."
        )
      }
    }
  }
  refuse(
    dependent_terms, "It ties the pairs of one step to each other, which has ",
    "no exact likelihood. To let a tie depend on the step before, write "
  )
  refuse(foreign_terms, "Here that is ")
}

check_functions_exist <- function(scope, code) {
  unknown <- Filter(function(name) {
    !exists(name, environment(scope$formula), mode = "function")
  }, looked_up(code)$functions)
  if (length(unknown)) {
    check_not_foreign(scope, unknown)
    abort_formula(
      scope, "calls ", unknown[1L], "(), which is neither a term nor a ",
      "function that R can find. The terms are listed in ",
      "`?\"dynmaxent-terms\"`."
    )
  }
}

# The attributes, and every outside vector in `code` that is named by the nodes.
scope_data <- function(scope, code) {
  check_functions_exist(scope, code)
  data <- scope$attributes
  outside <- setdiff(looked_up(code)$variables, c(".", names(data)))
  found <- vapply(outside, exists, NA, envir = environment(scope$formula))
  if (!all(found)) abort_no_attribute(scope, outside[!found])
  labels <- scope$x$nodes$node
  for (name in outside) {
    values <- get(name, environment(scope$formula))
    named <- is.atomic(values) && all(labels %in% names(values))
    if (named) data[[name]] <- unname(values[labels])
  }
  data
}

scope_value <- function(scope, code, data = NULL) {
  tryCatch(
    eval(code, data, environment(scope$formula)),
    error = function(e) {
      abort_formula(
        scope, "cannot be expanded: `", deparse1(code), "` fails with: ",
        conditionMessage(e), "."
      )
    }
  )
}

# A variable with a value, or a row of values, for each node. `data` is from
# scope_data().
node_variable <- function(scope, code, data) {
  values <- scope_value(scope, code, data)
  if (is.matrix(values) && nrow(values) != node_count(scope$x)) {
    lacking <- if (length(rownames(values))) {
      setdiff(scope$x$nodes$node, rownames(values))
    }
    abort_formula(
      scope, "has the matrix ", quoted(deparse1(code)), ", with ",
      count_of(nrow(values), "row"), " for ",
      count_of(node_count(scope$x), "node"), ". Give it one row for each node.",
      if (length(lacking)) paste0(" It lacks ", some_of(lacking), ".")
    )
  }
  if (is.function(values) || NROW(values) != node_count(scope$x)) {
    abort_no_attribute(scope, deparse1(code))
  }
  if (!is.atomic(values)) {
    abort_formula(
      scope, "needs one value a node, which ", quoted(deparse1(code)),
      " is not."
    )
  }
  if (!any(looked_up(code)$variables %in% names(data))) {
    inform(
      "by_position", "`", deparse1(code), "` is not a node attribute, so its ",
      "values are taken in the order of the nodes: ",
      some_of(scope$x$nodes$node), ". To match by label, give it names."
    )
  }
  inputs <- lapply(expression_leaves(code), scope_leaf, scope, data)
  new_variable(code, values, inputs)
}

scope_leaf <- function(code, scope, data = NULL) {
  tryCatch(
    eval(code, data, environment(scope$formula)), error = function(e) NULL
  )
}

# The one attribute of a pair term, given bare, quoted or as an expression.
pair_variable <- function(scope, code) {
  if (is.null(code)) {
    abort_formula(
      scope, "has a term without its attribute, as in nodematch(class)."
    )
  }
  data <- scope_data(scope, code)
  values <- scope_value(scope, code, data)
  if (is.character(values) && length(values) == 1L) {
    if (!values %in% names(scope$attributes)) abort_no_attribute(scope, values)
    code <- as.name(values)
  }
  variable <- node_variable(scope, code, data)
  if (NCOL(variable$values) > 1L) {
    abort(
      c(if (!scope$changing) "changing", "formula"), "The formula for `",
      scope$parameter, "` needs one value a node, which ",
      quoted(variable$name), " is not. A matrix with a column for each step ",
      "needs `ensemble = \"conditional\"`."
    )
  }
  missing <- is_missing(variable$values)
  if (any(missing)) {
    abort_formula(
      scope, "uses ", quoted(variable$name), ", which is missing or infinite ",
      "for ", some_of(scope$x$nodes$node[missing]), ". Fill in their values, ",
      "or give them a level of their own."
    )
  }
  variable
}
