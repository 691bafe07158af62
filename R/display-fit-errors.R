# What a summary says about its standard errors.

type_meanings <- c(
  finite = "exact at this number of steps if the model holds",
  asymptotic = "the large-sample ones, and too small if ties last long",
  robust = paste(
    "taken from how the degrees vary over time, so they allow for rhythms and",
    "bursts. Tests use Student's t"
  ),
  cluster = paste(
    "robust to nodes and pairs that differ in ways the formulas omit. Tests",
    "use Student's t"
  )
)

describe_type <- function(fit, type) {
  named <- function(type) {
    paste0(quoted(type), ", which are ", type_meanings[[type]], ".")
  }
  unclustered <- type == "cluster" && !nrow(fit$coef_table)
  paste(c(
    "Standard errors:", named(if (unclustered) "finite" else type),
    if (unclustered) {
      "Cluster errors are for shared coefficients only."
    } else if (type == "cluster" && any(node_parameters(fit$design))) {
      paste("For nodes' own values:", named("finite"))
    }
  ), collapse = " ")
}

# What changes how a summary's errors and tests are to be read.
error_notes <- function(fit, summary, shared) {
  estimable <- all_estimable(fit)[coefficient_sources(fit)[is_tabled(fit)]]
  of_steps <- step_feature_count(fit) > 0L
  c(
    if ("Corrected" %in% colnames(shared)) {
      paste(
        "Each node's estimate rests on few ties, which biases the shared",
        "coefficients. Tests and intervals use the corrected ones."
      )
    },
    describe_coefficients(
      rownames(shared)[estimable %in% TRUE & is.na(shared[, 2L])],
      "set by one node", if (of_steps) " or step",
      ", or very few pairs, which leaves no cluster error."
    ),
    if (nrow(shared) && summary$type != "cluster") {
      paste(
        "These errors take", if (of_steps) "steps,",
        "nodes and pairs to differ only as the formulas say,",
        "and are otherwise too small: see `type = \"cluster\"`."
      )
    },
    if (anyNA(summary$se[effect_count(fit) + which(
      is_stepwise(fit) & shared_column(fit, "status") == "regular"
    )])) {
      "Single steps' errors take a solve each: ask `confint(fit, parm)`."
    },
    if (fit$shrink > 0) shrunken_intervals,
    if (identical(summary$robust_ratio, Inf)) {
      paste(
        "The degrees swing together over time, which these errors do not allow",
        "for, and too slowly for `type = \"robust\"`: errors of nodes and",
        "intercepts are too small."
      )
    } else if (isTRUE(summary$robust_ratio > 1.3)) {
      paste0(
        "Robust standard errors are typically ",
        format(summary$robust_ratio, digits = 2L), " times these: the degrees ",
        "vary more over time than the model allows. Use `type = \"robust\"`",
        if (summary$type == "cluster") " where it gives the larger error", "."
      )
    }
  )
}

robust_ratio <- function(errors) {
  fit <- errors$fit
  slow <- fit$steps * length(fit$theta) > 1e7 || unit_count(fit) > 2000L
  if (slow || errors$type == "robust") {
    return(NA_real_)
  }
  robust <- tryCatch(
    sqrt(rowSums(errors$robust^2)),
    dynmaxent_slow_swings = function(e) NULL,
    dynmaxent_error = function(e) NA
  )
  if (is.null(robust)) {
    return(Inf)
  }
  # Rhythms and bursts inflate the errors of alpha long before those of beta.
  ratio <- (robust / errors$estimates$se)[coefficient_sources(fit)]
  medians <- tapply(ratio, coefficient_parts(fit), stats::median, na.rm = TRUE)
  if (all(is.na(medians))) NA_real_ else max(medians, na.rm = TRUE)
}

# For each coefficient, whether it stands in a printed table. The levels of a
# profile are too many, and get a line for each term.
is_tabled <- function(fit) {
  coefficient_flags(fit, !row_property(fit, "profile"))
}

tabled_formulas <- function(fit) {
  fit$coef_table$formula[!row_property(fit, "profile")]
}
