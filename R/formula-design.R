# A formula's design says how its parameter varies over the units: freely
# (`own`), or as a `matrix` times some shared coefficients, perhaps plus
# `random` effects.
#
# The matrix holds working columns, which span what the kept attributes do but
# do not depend on their origins or units. All computing is done with those.
# The reported coefficients are `map` times the working ones. Between two sides,
# the working columns also move a constant from one to the other, which changes
# no tie: `sides` times the working coefficients is what moves it back.

# The attributes' columns for some `rows` of the table, over the units, from the
# `values` of their term.
attribute_columns <- function(x, rows, values = NULL) {
  table <- x$coef_table
  if (!length(rows)) {
    return(matrix(0, unit_count(x), 0L))
  }
  if (is.null(values)) values <- x$terms[[table$term[rows[1L]]]]$values
  columns <- values[, table$index[rows], drop = FALSE]
  if (!has_two_roles(x)) {
    return(columns)
  }
  in_role <- function(role) {
    columns * rep(table$role[rows] %in% c(0L, role), each = nrow(columns))
  }
  rbind(in_role(1L), in_role(2L))
}

attribute_rows <- function(x, parameter, kept = TRUE) {
  rows <- table_rows(x, parameter, "node")
  if (kept) rows[x$coef_table$kept[rows]] else rows
}

is_numeric_column <- function(x, rows) {
  table <- x$coef_table
  if (!length(rows)) {
    return(logical())
  }
  x$terms[[table$term[rows[1L]]]]$numeric[table$index[rows]]
}

# Marks which of a formula's attribute columns can be estimated from the units
# that are `informative`, and gives its design their working columns.
resolve_attributes <- function(x, parameter, informative) {
  if (x$design[[parameter]]$own) {
    return(x)
  }
  rows <- attribute_rows(x, parameter, kept = FALSE)
  columns <- attribute_columns(x, rows)[informative, , drop = FALSE]
  gauge <- if (has_two_sides(x)) side_signs(x)[informative]
  kept <- logical(length(rows))
  if (length(columns)) {
    columns <- without_origins(columns, is_numeric_column(x, rows), gauge)
    decomposition <- qr(cbind(gauge, columns))
    kept[
      decomposition$pivot[seq_len(decomposition$rank)] - !is.null(gauge)
    ] <- TRUE
  }
  x$coef_table$kept[rows] <- kept
  x$design[[parameter]]$informative <- informative
  with_working_columns(x, parameter)
}

# Each `numeric` column less what the levels before it explain, so that a far
# origin does not pass for a constant. What only rounding leaves is zero.
without_origins <- function(columns, numeric, gauge) {
  for (k in which(numeric)) {
    before <- cbind(gauge, columns[, which(!numeric[seq_len(k)]), drop = FALSE])
    if (!ncol(before)) next
    left <- qr.resid(qr(before), columns[, k])
    columns[, k] <- left * (sum(left^2) > 1e-24 * sum(columns[, k]^2))
  }
  columns
}

with_working_columns <- function(x, parameter) {
  design <- x$design[[parameter]]
  rows <- attribute_rows(x, parameter)
  columns <- attribute_columns(x, rows)
  numeric <- is_numeric_column(x, rows)
  map <- diag(length(rows))
  sides <- double(length(rows))
  if (levels_set_gauge(x, parameter)) {
    sides[!numeric] <- side_imbalance(
      x, columns[, !numeric, drop = FALSE], design$informative
    )
    columns <- columns - tcrossprod(side_signs(x), sides)
  }
  levels <- cbind(
    columns[, !numeric, drop = FALSE], side_signs(x) * has_two_sides(x)
  )
  for (own in split(which(numeric), x$coef_table$role[rows][numeric])) {
    centres <- qr.coef(
      qr(levels[design$informative, , drop = FALSE]),
      columns[design$informative, own, drop = FALSE]
    )
    centres[is.na(centres)] <- 0
    centred <- columns[, own, drop = FALSE] - levels %*% centres
    turn <- standardising(centred[design$informative, , drop = FALSE])
    columns[, own] <- centred %*% turn
    map[own, own] <- turn
    map[!numeric, own] <- -centres[-nrow(centres), , drop = FALSE] %*% turn
    sides[own] <- c(sides[!numeric], -1) %*% -centres %*% turn
  }
  x$design[[parameter]][c("matrix", "map", "sides")] <-
    list(columns, map, sides)
  x
}

# Whether the constant between two sides is fixed by the choice of a reference
# level, which is taken to be alike on both, or by that of a dropped column.
levels_set_gauge <- function(x, parameter) {
  rows <- attribute_rows(x, parameter, kept = FALSE)
  if (!has_two_modes(x) || !length(rows)) {
    return(has_two_roles(x))
  }
  variables <- x$terms[[x$coef_table$term[rows[1L]]]]$variables
  inputs <- unlist(lapply(variables, function(own) names(own$inputs)))
  "mode" %in% inputs || !all(x$coef_table$kept[rows])
}

# For each column, half the difference between its means on the two sides.
side_imbalance <- function(x, columns, informative) {
  means <- lapply(c(1, -1), function(sign) {
    colMeans(columns[informative & side_signs(x) == sign, , drop = FALSE])
  })
  imbalance <- (means[[1L]] - means[[2L]]) / 2
  replace(imbalance, is.nan(imbalance), 0)
}

# What makes the columns orthogonal, with a mean square of one. Their fourth
# moments fix the rotation, so that any columns of one span give the same.
standardising <- function(columns) {
  turn <- sqrt(nrow(columns)) *
    backsolve(qr.R(qr(columns, tol = 0)), diag(ncol(columns)))
  white <- columns %*% turn
  turn %*% eigen(crossprod(white * sqrt(rowSums(white^2))), TRUE)$vectors
}

# The working coefficients that a `map` turns into the `reported` ones. Its rows
# are in the attributes' units, which must not steer the choice of pivots.
to_working <- function(map, reported = diag(nrow(map))) {
  size <- rowSums(abs(map))
  solve(map / size, reported / size, tol = 0)
}

# The matrix that reads the working coefficients off the units' values.
coefficient_reader <- function(design) {
  columns <- design$matrix * design$informative
  if (!ncol(columns)) {
    return(t(columns))
  }
  decomposition <- qr(columns, tol = 0)
  backsolve(qr.R(decomposition), t(qr.Q(decomposition)))
}

# The working coefficients that come nearest to `values`.
read_coefficients <- function(design, values) {
  drop(coefficient_reader(design) %*% replace(values, !is.finite(values), 0))
}

# What units must share to be pooled, as far as this design goes.
design_keys <- function(design, own_key = NULL) {
  c(
    if (varies_by_node(design) && !is.null(own_key)) list(own_key),
    lapply(seq_len(NCOL(design$matrix) * !is.null(design$matrix)), function(k) {
      design$matrix[, k]
    })
  )
}

# A design in which the nodes are free, and nothing else is.
free_nodes <- list(alpha = list(own = TRUE), beta = list(own = TRUE))

# The designs as the core takes them: shared directions in (alpha, alpha +
# beta), and which of each feature's parameters are `moving`.
core_designs <- function(design, points) {
  moving <- function(part) seq_len(points$features) %in% part$moving
  list(
    own_alpha = varies_by_node(design$alpha),
    own_beta = varies_by_node(design$beta),
    shared = core_directions(design, points, !random_parameters(design)),
    features = cbind(moving(design$alpha), moving(design$beta)), random = NULL
  )
}

# The working columns of the `chosen` parameters, over the points' slots.
core_directions <- function(design, points, chosen) {
  as.double(unlist(lapply(which(chosen), function(part) {
    if (length(design[[part]]$matrix)) {
      columns <- design[[part]]$matrix[points$unit, , drop = FALSE]
      columns <- rbind(columns, matrix(0, points$features, ncol(columns)))
      rbind((part == 1L) * columns, columns)
    }
  }), use.names = FALSE))
}

# Whether a formula can add the same to every unit, by all its columns or by
# those that a fit has `kept`.
has_constant <- function(x, parameter, kept = FALSE) {
  design <- x$design[[parameter]]
  design$own || spans_constant(
    if (kept) design$matrix else x$terms[[design$terms[1L]]]$values
  )
}

constant_parameters <- function(x, kept = FALSE) {
  vapply(parameter_names, has_constant, NA, x = x, kept = kept)
}

spans_constant <- function(columns) {
  ncol(columns) > 0L && (
    all(columns[, 1L] == 1) ||
      max(abs(qr.resid(qr(columns), rep(1, nrow(columns))))) < 1e-8
  )
}

own_parameters <- function(design) {
  c(alpha = design$alpha$own, beta = design$beta$own)
}

has_own_terms <- function(design) {
  design$alpha$own && design$beta$own
}

# Whether each of the two formulas has the term with this number.
formulas_using <- function(x, term) {
  vapply(x$design, function(part) term %in% part$terms, NA)
}
