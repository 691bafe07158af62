#' @rdname score_forecasts
#' @export
print.dynmaxent_scores <- function(x, ...) {
  warn_dots_unused(...)
  if (!is.null(attr(x, "forecasts"))) {
    say(
      "Scores of ", count_of(attr(x, "forecasts"), "forecast"), ", ",
      describe_steps(attr(x, "horizon"), attr(x, "axis")), " ahead"
    )
  }
  print_rows(x, digits = 4L)
  print_score_key(x)
  if (identical(x$log_loss[x$model == "fit"], Inf)) {
    say(
      "\nThe fit ruled out something that happened. Refit with `(1 | node)` ",
      "in place of `node`, and without shared terms whose coefficients are ",
      "infinite."
    )
  }
  if (isTRUE(attr(x, "rounded"))) {
    say(
      "Pairs never tied were scored with their nodes' parameters rounded, so ",
      "the fourth digit may be off."
    )
  }
  if (length(attr(x, "assumed"))) say(paste(attr(x, "assumed"), collapse = " "))
  if (isTRUE(attr(x, "overlap") > 0)) say(describe_overlap(attr(x, "overlap")))
  if (isTRUE(attr(x, "unchecked"))) {
    say(
      "The fit holds no ties, so there is no baseline for each pair, and ",
      "`newdata` could not be checked for overlap with the training steps."
    )
  }
  invisible(x)
}

baseline_meanings <- c(
  memoryless = "is the fit without memory, or terms of time or of the past",
  `one chain` = "gives all pairs the same chances of forming and lasting",
  `no change` = "repeats the last step",
  `per pair` = "learns each pair's chances from its own past",
  `AR(1)` = "regresses each node's degree on its last one",
  mean = "forecasts each node's mean degree"
)

print_score_key <- function(x) {
  baselines <- intersect(x[["model"]], names(baseline_meanings))
  if (length(baselines)) {
    say(
      "\n",
      if (is.null(x[["auc"]])) {
        "Lower errors are better, and the coverage should be 0.95."
      } else {
        "A lower log loss or Brier score is better, as is a higher AUC."
      },
      " The baselines:"
    )
    say_points(
      paste0(quoted(baselines), " ", baseline_meanings[baselines], ".")
    )
  }
}
