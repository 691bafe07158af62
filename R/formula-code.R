# A formula as code: the names that it looks up, and its summands.

check_formula <- function(formula, parameter) {
  if (!inherits(formula, "formula") || length(formula) != 2L) {
    abort(
      "formula", "`", parameter, "` must be a one-sided formula such as ",
      "~node, ~1 or ~department."
    )
  }
}

# The names that an expression looks up, as `variables` and as `functions`.
# Those in a function that it defines count only if asked for, as `inside`.
looked_up <- function(code, inside = FALSE) {
  if (!is.call(code)) {
    return(list(variables = if (is.name(code)) setdiff(as.character(code), "")))
  }
  head <- if (is.name(code[[1L]])) as.character(code[[1L]]) else ""
  if (head %in% c("::", ":::", "function")) {
    return(if (inside && head == "function") looked_up_inside(code) else list())
  }
  parts <- lapply(evaluated_parts(code, inside), looked_up, inside)
  gather <- function(name) unique(unlist(lapply(parts, `[[`, name)))
  list(
    variables = gather("variables"),
    functions = setdiff(c(head, gather("functions")), "")
  )
}

# The function that is called can be an expression too, such as a definition.
evaluated_parts <- function(call, inside) {
  if (inside && is.call(call[[1L]])) {
    return(as.list(call))
  }
  as.list(call)[if (is_call_to(call, c("$", "@"))) 2L else -1L]
}

looked_up_inside <- function(definition) {
  arguments <- as.list(definition[[2L]])
  whole <- as.call(c(quote(list), arguments, definition[[3L]]))
  lapply(looked_up(whole, inside = TRUE), setdiff, names(arguments))
}

# The formula with copies of all that it takes from where it was written, so
# that it means the same later and elsewhere, and drags nothing else along.
freeze_formula <- function(formula, attributes) {
  # A function that is written in the formula may not see the attributes.
  if ("function" %in% all.names(formula)) attributes <- NULL
  is_plain <- !is.call(formula[[2L]]) && all(all.vars(formula) %in% attributes)
  frozen <- if (!is_plain) {
    used <- looked_up(formula[[2L]], inside = TRUE)
    c(
      own_values(formula, setdiff(used$variables, attributes), "any"),
      own_values(formula, used$functions, "function")
    )
  }
  environment(formula) <- if (length(frozen)) {
    list2env(frozen, parent = globalenv())
  } else {
    globalenv()
  }
  formula
}

# What some names mean where a formula was written, unless an attached package
# gives them that meaning.
own_values <- function(formula, names, mode) {
  written <- or_else(environment(formula), globalenv())
  found <- mget(as.character(names), written, mode, list(NULL), TRUE)
  attached <- mget(
    names(found), parent.env(globalenv()), mode, list(NULL), TRUE
  )
  found[
    !vapply(names(found), function(n) identical(found[[n]], attached[[n]]), NA)
  ]
}

frozen_values <- function(formula) {
  if (identical(environment(formula), globalenv())) {
    return(list())
  }
  as.list(environment(formula), all.names = TRUE, sorted = TRUE)
}

# `new` with its dots replaced by `old`. Each keeps its own variables.
extend_formula <- function(old, new, attributes) {
  kept <- frozen_values(freeze_formula(old, attributes))
  added <- frozen_values(freeze_formula(new, attributes))
  both <- intersect(names(kept), names(added))
  differs <- !vapply(both, function(n) identical(kept[[n]], added[[n]]), NA)
  if (any(differs)) {
    abort(
      "formula", "The variable ", some_of(both[differs]), " has changed since ",
      "the fit, which uses it too. Give the new value another name."
    )
  }
  formula <- stats::update.formula(old, new)
  environment(formula) <- list2env(c(kept, added), parent = globalenv())
  formula
}

is_call_to <- function(code, names) {
  is.call(code) && is.name(code[[1L]]) && as.character(code[[1L]]) %in% names
}

# Takes the summands that are `wanted` out of a formula's right side. `rest` is
# what is left, or NULL.
take_summands <- function(code, wanted) {
  if (wanted(code)) {
    return(list(taken = list(code)))
  }
  if (is_call_to(code, "(")) {
    inner <- take_summands(code[[2L]], wanted)
    return(if (length(inner$taken)) inner else list(rest = code))
  }
  if (!is_call_to(code, c("+", "-")) || length(code) != 3L) {
    return(list(rest = code))
  }
  left <- take_summands(code[[2L]], wanted)
  right <- list(rest = code[[3L]])
  if (is_call_to(code, "+")) right <- take_summands(code[[3L]], wanted)
  list(
    taken = c(left$taken, right$taken),
    rest = joined_operands(code, c(left$rest, right$rest))
  )
}

joined_operands <- function(code, operands) {
  if (length(operands) == 2L || is_call_to(code, "-")) {
    as.call(c(code[[1L]], operands))
  } else if (length(operands)) {
    operands[[1L]]
  }
}
