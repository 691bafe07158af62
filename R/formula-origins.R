# Covariates of dyads whose values all lie far from zero, such as a year. Their
# zeros cost nothing, so they are not centred as a rule. But beside such a one
# the nodes' values would leave the range of double precision.

# In standard deviations.
far_origin <- 100

# Gives each such term an `origin` to be measured from, if its formulas have a
# constant to make up for that.
with_origins <- function(read, x) {
  constant <- constant_parameters(read)
  for (k in seq_along(read$terms)) {
    term <- read$terms[[k]]
    users <- formulas_using(read, k)
    if (!all(constant[users])) next
    move <- kind_of_term(term)$from_origin
    if (!is.null(move)) read$terms[[k]] <- move(term, x)
    if (length(term[["parts"]]) == 2L) {
      beside <- Reduce(intersect, lapply(read$design[users], `[[`, "terms"))
      read$terms[[k]] <- product_from_origin(term, read$terms[beside], x)
    }
  }
  read
}

# In a product of two, the other part makes up for the origin if it stands
# `beside` the product.
product_from_origin <- function(term, beside, x) {
  for (k in 1:2) {
    part <- term$parts[[k]]
    other <- term$parts[[3L - k]]$label
    move <- kind_of_term(part)$from_origin
    if (is.null(move) || !other %in% vapply(beside, `[[`, "", "label")) next
    part <- move(part, x)
    if (any(part[["origin"]] != 0)) {
      term$parts[[k]] <- part
      term$notes <- c(term$notes, paste0(
        "In ", term$label, ", ", part$label, " is measured from ",
        toString(vapply(part$origin, format, "", digits = 15L)), ", since it ",
        "lies far from zero. The coefficient of ", other, " is that at this ",
        "value."
      ))
      break
    }
  }
  term
}

# A round number among the values if they are far from zero, and else zero.
origin_of <- function(values) {
  spread <- stats::sd(values)
  if (!isTRUE(spread > 0 && abs(mean(values)) > far_origin * spread)) {
    return(0)
  }
  round(mean(values), -floor(log10(spread)))
}

with_origin <- function(term, origin, labels = term$label) {
  moved <- origin != 0
  term$origin <- origin
  term$notes <- c(term$notes, paste0(
    labels[moved], " lies far from zero, so it is measured from ",
    vapply(origin[moved], format, "", digits = 15L), ". The intercept and the ",
    "nodes' values are those at that value."
  )[any(moved)])
  term
}
