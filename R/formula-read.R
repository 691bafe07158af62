# From formulas to their terms. A `scope` holds the data `x`, the nodes'
# `attributes`, the `formula` and its `parameter`.

# For each formula, whether nodes have their `own` or `random` values and which
# `terms` it uses; and those terms, each once. Variables may be `changing`, or
# else keep their first value.
read_formulas <- function(formulas, x, changing = FALSE) {
  read <- list(formulas = formulas, terms = list(), design = list())
  sources <- list()
  for (parameter in names(formulas)) {
    check_formula(formulas[[parameter]], parameter)
    scope <- new_scope(formulas[[parameter]], parameter, x)
    scope$changing <- changing
    parts <- split_formula(scope)
    frozen <- frozen_values(scope$formula)
    used <- integer()
    for (call in spelled_out(scope, parts$calls)) {
      prior <- attr(call, "prior")
      attr(call, "prior") <- NULL
      source <- list(call, frozen[intersect(names(frozen), all.names(call))])
      at <- Position(function(other) identical(other, source), sources)
      if (is.na(at)) {
        term <- read_term(scope, call)
        at <- Position(function(other) same_term(other, term), read$terms)
        if (is.na(at)) {
          at <- length(read$terms) + 1L
          read$terms[[at]] <- term
        }
        sources[[at]] <- source
      }
      if (!is.null(prior)) {
        check_one_prior(scope, read$terms[[at]][["prior"]], prior)
        read$terms[[at]]$prior <- prior
      }
      used <- union(used, at)
    }
    read$formulas[[parameter]] <- scope$formula
    read$design[[parameter]] <- c(parts[c("own", "random")], list(terms = used))
  }
  read
}

check_one_prior <- function(scope, earlier, prior) {
  if (!is.null(earlier) && !identical(earlier, prior)) {
    abort_formula(
      scope, "gives ", prior$source, " a `variance` of ",
      format(prior$variance), ", but it already has ", format(earlier$variance),
      ". Give it the same wherever it stands."
    )
  }
}

# The calls with each shorthand replaced by its members, which are marked with
# its `prior`.
spelled_out <- function(scope, calls) {
  unlist(lapply(calls, function(call) {
    kind <- term_kinds()[[as.character(call[[1L]])]]()
    if (is.null(kind$members)) {
      return(list(call))
    }
    check_whole_shorthands(scope, scope$formula)
    prior <- do.call(
      kind$prior, c(list(scope), term_arguments(scope, call, kind$prior)),
      quote = TRUE
    )
    lapply(kind$members(scope$x), structure, prior = prior)
  }), FALSE)
}

# R would pass over a `-` in the `change` that names a member of a shorthand in
# the scope's formula.
check_whole_shorthands <- function(scope, change) {
  for (name in called_kinds(scope$formula)) {
    members <- term_kinds()[[name]]()$members
    if (is.null(members)) next
    members <- vapply(members(scope$x), deparse1, "")
    removed <- intersect(subtracted(change[[length(change)]]), members)
    if (length(removed)) {
      abort_formula(
        scope, "takes ", removed[1L], " out of ", name, "(), which comes only ",
        "as a whole. Write the terms that you want, from ",
        paste(members, collapse = " + "), "."
      )
    }
  }
}

subtracted <- function(code) {
  if (is_call_to(code, c("+", "-", "("))) {
    c(
      unlist(lapply(as.list(code)[-1L], subtracted)),
      if (is_call_to(code, "-")) deparse1(code[[length(code)]])
    )
  }
}

# A half-life is the same whether it is written in steps or as a time.
same_term <- function(first, second) {
  parts <- setdiff(names(first), c(
    "environment", "prior",
    if (!is.null(first[["half_life"]])) c("label", "columns")
  ))
  identical(first[parts], second[parts])
}

read_term <- function(scope, call) {
  name <- as.character(call[[1L]])
  kind <- term_kinds()[[name]]()
  check_needs(scope$x, name, kind$needs)
  arguments <- term_arguments(scope, call, kind$read)
  per_step <- if (kind$varies == "step") 1L else node_count(scope$x)
  scope <- with_lag(scope, call, per_step)
  long <- isTRUE(kind$by_node) && changes(scope, call)
  own <- scope
  if (long) own <- long_scope(scope, as.call(c(quote(list), arguments)))
  term <- do.call(kind$read, c(list(own), arguments), quote = TRUE)
  term[c("kind", "varies", "environment")] <- list(
    name, or_else(term[["varies"]], if (long) "transition" else kind$varies),
    environment(scope$formula)
  )
  term$notes <- c(term$notes, first_value_note(scope, term))
  with_values(term, own$x)
}

check_needs <- function(x, name, needs) {
  if (!identical(needs, "steps")) {
    return(invisible())
  }
  if (is.null(x$by_step)) {
    abort(
      "needs_more_detail", name, "() needs the number of ties at each step, ",
      "which node moments and stated models do not have. Fit a ",
      "`temporal_network()` or `degree_series()`."
    )
  }
  if (!any(x$by_step$ties > 0)) {
    abort(
      "too_little_data", name, "() describes when there are ties, and these ",
      "data have none. Check how they were read, or use a longer period."
    )
  }
}

term_arguments <- function(scope, call, read) {
  if ("..." %in% names(formals(read))) {
    return(as.list(call)[-1L])
  }
  with_scope <- as.call(c(call[[1L]], list(scope = NULL), as.list(call)[-1L]))
  matched <- tryCatch(match.call(read, with_scope), error = function(e) {
    takes <- sprintf("`%s`", names(formals(read))[-1L])
    abort_formula(
      scope, "gives ", as.character(call[[1L]]), "() an argument that it does ",
      "not have. It takes ",
      if (length(takes)) paste(takes, collapse = " and ") else "none", "."
    )
  })
  as.list(matched)[-(1:2)]
}

# The kinds of term that a formula calls, before it is read. A function of the
# user's own keeps its meaning, unless it has the name of a pair term.
called_kinds <- function(formula) {
  if (!inherits(formula, "formula") || length(formula) != 2L ||
        !any(all.names(formula) %in% names(term_kinds()))) {
    return(character())
  }
  Filter(function(name) {
    kind <- term_kinds()[[name]]()
    !isFALSE(kind$written) &&
      (kind$varies == "pair" || !length(own_values(formula, name, "function")))
  }, intersect(looked_up(formula[[2L]])$functions, names(term_kinds())))
}

# What the terms in some formulas have in a `field` of their kinds. A term that
# stands inside another makes a product. `x` has the nodes' attributes.
formulas_declare <- function(formulas, field, x) {
  kinds_declare(unlist(lapply(formulas, function(formula) {
    formula <- in_standard_words(formula, x)
    known <- called_kinds(formula)
    rest <- if (length(known)) {
      take_summands(formula[[2L]], function(part) is_call_to(part, known))$rest
    }
    c(known, if (any(looked_up(rest)$functions %in% known)) "product")
  })), field)
}

# The formula with ergm's words for our terms replaced, unless the user has
# given them a meaning.
in_standard_words <- function(formula, x) {
  words <- c("mutual", "edges", "nodecov", "nodefactor")
  if (!inherits(formula, "formula") || length(formula) != 2L ||
        !any(all.names(formula) %in% words)) {
    return(formula)
  }
  taken <- c(
    names(x$nodes), names(frozen_values(freeze_formula(formula, NULL)))
  )
  # In ergm an attribute has one coefficient for senders and receivers.
  if (has_two_roles(x)) taken <- c(taken, "nodecov", "nodefactor")
  formula[[2L]] <- standard_words(formula[[2L]], setdiff(words, taken))
  formula
}

standard_words <- function(code, words) {
  if (is.name(code) && as.character(code) %in% words) {
    return(
      switch(as.character(code), mutual = quote(mutual()), edges = 1, code)
    )
  }
  if (is_call_to(code, intersect(words, c("nodecov", "nodefactor"))) &&
        length(code) == 2L) {
    name <- if (is.character(code[[2L]])) as.name(code[[2L]]) else code[[2L]]
    return(if (is_call_to(code, "nodecov")) name else call("factor", name))
  }
  if (is_call_to(code, c("+", "-", ":", "*", "("))) {
    code[-1L] <- lapply(as.list(code)[-1L], standard_words, words)
  }
  code
}

# The `calls` of a formula's terms, with those of nodes first and those of steps
# last, and whether nodes have their `own` or `random` values.
split_formula <- function(scope) {
  formula <- in_standard_words(scope$formula, scope$x)
  known <- called_kinds(formula)
  named <- take_summands(formula[[2L]], function(part) is_call_to(part, known))
  products <- take_products(scope, named$rest, known)
  nodes <- split_node_part(scope, products$rest)
  calls <- c(named$taken, products$taken)
  of_steps <- vapply(calls, function(call) {
    kinds_declare(as.character(call[[1L]]), "varies") == "step"
  }, NA)
  nodes$calls <- c(nodes$calls, calls[order(of_steps)])
  nodes
}

# Takes out of some code, as calls, the terms that R's expansion of it gives and
# that hold a `known` term or a changing attribute.
take_products <- function(scope, code, known) {
  if (!any(looked_up(code)$functions %in% known) && !changes(scope, code)) {
    return(list(rest = code))
  }
  random <- take_summands(code, function(part) is_call_to(part, "|"))
  model <- stats::terms(
    stats::as.formula(call("~", random$rest)), data = scope$attributes
  )
  variables <- as.list(attr(model, "variables"))[-1L]
  named <- vapply(variables, is_call_to, NA, known)
  for (variable in variables[!named]) check_not_nested(scope, variable, known)
  changing <- vapply(variables, changes, NA, scope = scope)
  uses <- matrix(attr(model, "factors") > 0L, length(variables))
  joined <- function(parts, by) Reduce(function(x, y) call(by, x, y), parts)
  of_nodes <- lapply(seq_len(ncol(uses)), function(k) {
    joined(variables[uses[, k] & !named], ":")
  })
  products <- colSums(uses & named) > 0
  moving <- !products & colSums(uses & changing) > 0
  taken <- lapply(which(products), function(k) {
    parts <- c(
      if (!is.null(of_nodes[[k]])) call("node_covariate", of_nodes[[k]]),
      variables[uses[, k] & named]
    )
    if (length(parts) > 1L) as.call(c(quote(product), parts)) else parts[[1L]]
  })
  if (any(moving)) {
    taken <- c(call("node_covariate", joined(of_nodes[moving], "+")), taken)
  }
  steady <- c(
    if (attr(model, "intercept") == 0L) 0, of_nodes[!products & !moving],
    lapply(random$taken, function(term) call("(", term))
  )
  list(taken = taken, rest = joined(steady, "+"))
}

check_not_nested <- function(scope, code, known) {
  nested <- utils::head(intersect(looked_up(code)$functions, known), 1L)
  if (length(nested)) {
    remedy <- c(pair = "edgecov()", step = "timecov()", transition = "lagged()")
    abort_formula(
      scope, "has ", nested, "() inside another term, but terms can only be ",
      "added, or multiplied as in `a:b`. For a function of one, compute its ",
      "values and use ", remedy[[kinds_declare(nested, "varies")]], "."
    )
  }
}

# `code` is the formula's right side without its named terms, or NULL.
split_node_part <- function(scope, code) {
  parts <- take_summands(code, function(part) is_call_to(part, "|"))
  random <- check_random_term(scope, parts$taken)
  code <- parts$rest
  parts <- take_summands(code, function(part) identical(part, quote(node)))
  only_constant <- is.null(parts$rest) || is.numeric(parts$rest) ||
    identical(parts$rest, quote(-1))
  if (length(parts$taken) && !random && only_constant) {
    return(list(own = TRUE, random = FALSE))
  }
  if ("node" %in% looked_up(code)$variables) {
    abort_formula(
      scope, "cannot hold `node` beside other terms of single nodes, which it ",
      "would absorb. Use `node`, or attributes with or without `(1 | node)`; ",
      "either goes with pair terms."
    )
  }
  list(
    own = FALSE, random = random,
    calls = list(call("attributes", or_else(code, 1)))
  )
}

describe_formulas <- function(x) {
  paste0(
    "alpha = ", deparse1(x$formulas$alpha), ", beta = ",
    deparse1(x$formulas$beta)
  )
}

# The formulas, each on lines of its own that break only between terms.
formula_lines <- function(x, indent = "  ") {
  summands <- function(code) {
    sign <- if (is.call(code) && length(code) == 3L) deparse1(code[[1L]])
    if (!isTRUE(sign %in% c("+", "-"))) {
      return(deparse1(code))
    }
    before <- summands(code[[2L]])
    before[length(before)] <- paste(before[length(before)], sign)
    c(before, deparse1(code[[3L]]))
  }
  unlist(lapply(c("alpha", "beta"), function(name) {
    filled_lines(
      summands(x$formulas[[name]][[2L]]), sprintf("%s%-5s = ~", indent, name)
    )
  }))
}
