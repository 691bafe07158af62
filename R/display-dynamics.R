#' @export
print.dynmaxent_dynamics <- function(x, ...) {
  table <- as.data.frame(x)
  timed <- intersect(c("relaxation_time", "mean_on", "mean_off"), names(table))
  unit <- shown_unit(attr(x, "axis"), c(table[["mean_on"]], 1))
  table[timed] <- lapply(table[timed], `*`, unit$per_step)
  print(table, ...)
  if (length(timed) && unit$name != "step") {
    say(
      "\nDurations are shown in ", unit$name, "s.",
      if (unit$per_step != 1) {
        paste0(
          " The table holds them in steps of ",
          describe_duration(1, attr(x, "axis")), "."
        )
      }
    )
  }
  if (isTRUE(attr(x, "averaged"))) {
    say(
      "\nThe chances change over time; these are their averages."
    )
  }
  print_limit_note(x[["at_limit"]])
  invisible(x)
}

print_limit_note <- function(at_limit) {
  if (any(at_limit, na.rm = TRUE)) {
    say(
      "\nThe fit is at a limit for ",
      count_of(sum(at_limit, na.rm = TRUE), "dyad"), " (`at_limit`). Their ",
      "chances of 0 and 1 are artefacts of infinite coefficients, not ",
      "estimates. For usable ones, refit with `(1 | node)` in place of ",
      "`node`, and without shared terms whose coefficients are infinite."
    )
  }
}
