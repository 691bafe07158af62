# The Hessian at a fit, and the covariance of its statistics, as the core's
# products: no matrix over all units is formed.

# A matrix with up to this many rows is cheap enough to form and factor.
dense_rows <- 1000L

limit_ridge <- 1e-12

# Calls `work` with the products.
with_information <- function(fit, type, work, ...) {
  information <- open_information(fit, type, ...)
  on.exit(information$close(), add = TRUE)
  result <- work(information)
  information$check()
  result
}

# The products, which the caller must `close`, and `check` before that. With a
# `design`, the parameters move as it lets them, and not as the fit's does.
# `few` says that only a few columns will be solved for, which iteration does
# sooner. Any progress bar ends with `frame`.
open_information <- function(fit, type, ridge = NULL, design = NULL,
                             few = FALSE, products_only = FALSE,
                             frame = parent.frame()) {
  as_reported <- is.null(design)
  if (as_reported) design <- fit$design
  points <- alike_units(fit, fit$theta, fit$sampling$holes, unlist(
    lapply(design, design_keys), recursive = FALSE
  ))
  singular <- may_be_unidentified(fit)
  if (is.null(ridge)) ridge <- singular * limit_ridge
  runtime <- new_runtime(fit$control, "Standard errors", 1e-6, frame)
  meat <- "moments"
  if (type == "finite") meat <- ensemble_of(fit$sampling)$finite_meat
  anchors <- function(at_one_unit) {
    if (!as_reported) {
      return(double())
    }
    gauge_anchors(if (at_one_unit) at_reference(fit) else fit, points)
  }
  exact_sampling <- sampling_near_limit(fit)
  # The core chooses whether to factor the Hessian. If it does, the results are
  # exact, and it takes `exact_sampling` and the anchors.
  handle <- cpp_information_open(
    dyad_system(points, fit$theta, fit$sampling, runtime),
    penalised_design(fit, design, points, fit$spread$used),
    list(
      point_of = first_half(slot_rows(points)) - 1L, meat = meat, ridge = ridge,
      singular = singular, products_only = products_only,
      dense_rows = dense_rows %/% (1L + 4L * few),
      exact_sampling = exact_sampling, anchors = anchors
    )
  )
  method <- cpp_information_method(handle)
  as_columns <- function(values) matrix(values, length(fit$theta))
  times <- function(columns, quantity = meat) {
    as_columns(cpp_information_times(handle, quantity, columns))
  }
  list(
    close = function() cpp_information_close(handle),
    check = function() check_solves(cpp_information_trouble(handle)),
    dense = method$dense, exact = method$exact, covary = times,
    sampling = if (method$exact) exact_sampling else fit$sampling,
    # Variances, cluster errors and the bias all solve for the same columns.
    solve = remembering(
      function(columns) as_columns(cpp_information_solve(handle, columns))
    ),
    # A row for each unit, with the entries rr, rq and qq of its own block.
    blocks = function(quantity = meat) {
      blocks <- matrix(
        cpp_information_blocks(handle, quantity), ncol = 3L, byrow = TRUE
      )
      blocks[points$point_of, , drop = FALSE]
    },
    moment_bias = function(counted) {
      at_units(
        cpp_information_moment_bias(handle, counted[points$unit]), points
      )
    },
    diagonal = function() {
      diagonal <- cpp_information_diagonal(handle)
      check_diagonal(
        diagonal$error, diagonal$local, points$timed > 0L,
        is_able(ensemble_of(fit), "shrink")
      )
      list(
        variances = at_units(c(diagonal$alpha, diagonal$beta), points),
        local = diagonal$local
      )
    }
  )
}

sampling_near_limit <- function(fit) {
  if (is.null(fit$stages)) {
    return(fit$sampling)
  }
  ensemble_of(fit$sampling)$near_limit(fit$sampling)
}

check_solves <- function(trouble) {
  if (!trouble$converged || trouble$extra_ridge > 0) {
    warn(
      "approximate", "These standard errors may be too small: the information ",
      "matrix is nearly singular, and ",
      if (trouble$converged) {
        paste(
          "took a ridge of", format(trouble$extra_ridge, digits = 1L),
          "to invert"
        )
      } else {
        "the iteration that inverts it did not converge"
      },
      ". Fewer terms, or `(1 | node)` in place of `node`, remove the cause."
    )
  }
}

# Between two sides the Hessian is singular, so a constraint is added to it.
# Using the one under which values are reported keeps the huge variances of
# diverging units out of the others.
gauge_anchors <- function(fit, points) {
  weights <- side_gauge(fit)$weights
  if (is.null(weights)) {
    return(double())
  }
  c(rowsum(as_working_weights(weights), slot_rows(points)))
}

# A constant can move between two sides. It is fixed here at one well-observed
# unit, as a reference level is: a mean might include unidentified units, and
# would link all units.
at_reference <- function(fit) {
  changes <- first_half(fit$observed) - second_half(fit$observed)
  best <- function(usable) {
    ranking <- order(!usable, -changes, -second_half(fit$observed))
    usable & seq_along(usable) == ranking[1L]
  }
  usable <- fit$estimable
  fit$estimable <- c(
    best(first_half(usable)), best(second_half(usable))
  )
  fit
}

check_diagonal <- function(error, local = FALSE, timed = FALSE,
                           can_shrink = TRUE) {
  # Long series of few nodes have no other way, so less is asked of them.
  if (error > if (timed) 0.04 else if (local) 0.01 else 2e-3) {
    warn(
      "approximate", "The nodes' standard errors may be off by about ",
      format(50 * error, digits = 2L), "%, because a few dyads dominate many ",
      "nodes. `vcov()` with `parm` is exact",
      if (can_shrink && !local) ", and `shrink` removes the cause", "."
    )
  }
}

may_be_unidentified <- function(fit) {
  ensemble_of(fit)$may_be_unidentified(fit)
}
