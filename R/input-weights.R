# Values other than 0 and 1 never become ties without the user knowing.

check_threshold <- function(threshold) {
  if (!is.null(threshold) && !is_positive(threshold)) {
    abort(
      "argument", "`threshold` must be one positive number: the least value ",
      "that counts as a tie."
    )
  }
}

# TRUE for a tie, FALSE for none, NA for a missing value.
values_as_ties <- function(values, threshold, where) {
  if (!is.numeric(values) && !is.logical(values)) {
    abort("input", where(1L), " has a value that is not a number.")
  }
  if (!is.null(threshold)) {
    return(values >= threshold)
  }
  other <- which(values != 0 & values != 1)
  if (length(other)) {
    abort(
      "input", where(other[1L]), " has the value ", values[other[1L]],
      ", which is neither 0 nor 1. If the values are weights, give ",
      "`threshold`, the least that counts as a tie. If they are codes, recode ",
      "them as 0, 1 or NA (unobserved)."
    )
  }
  values == 1
}

# A row or an edge records a contact by being there, so positive weights need
# no threshold, only a note.
rows_as_ties <- function(weights, settings, where) {
  if (is.character(weights) || is.factor(weights)) {
    weights <- read_numbers(as.character(weights), settings, where, "weight")
  }
  notes <- NULL
  if (is.null(settings$threshold) && is.numeric(weights) &&
    all(weights > 0, na.rm = TRUE)) {
    if (any(weights != 1, na.rm = TRUE)) {
      notes <- "Weights ignored: all count as ties. See `threshold`."
    }
    weights <- weights > 0
  }
  list(tie = values_as_ties(weights, settings$threshold, where), notes = notes)
}

# The runs that are ties, and as holes those whose weight is missing.
weigh_events <- function(runs, weights, settings, where) {
  if (is.null(weights)) {
    if (!is.null(settings$threshold)) {
      abort("argument", "`threshold` needs `weight`, the column it applies to.")
    }
    return(list(runs = runs))
  }
  weighed <- rows_as_ties(weights, settings, where)
  tie <- weighed$tie
  notes <- weighed$notes
  if (isTRUE(all(tie))) {
    return(list(runs = runs, notes = notes))
  }
  list(
    runs = lapply(runs, `[`, which(tie)),
    holes = list(dyads = lapply(runs, `[`, is.na(tie))),
    notes = c(
      notes,
      counted_note(sum(!tie, na.rm = TRUE), "row", "too light to be a tie"),
      counted_note(sum(is.na(tie)), "row", "with no weight taken as unobserved")
    )
  )
}
