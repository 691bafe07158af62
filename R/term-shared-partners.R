# log(1 + the partners that a pair shared at the earlier step).
shared_partners_kind <- function() {
  list(
    varies = "transition", needs = "ties", read = read_shared_partners,
    follow = function(term, x) {
      function(snapshot) {
        shared <- shared_partner_counts(x, snapshot, term$type)
        shared$value <- log1p(shared$count)
        list(new_block(listed_shape(shared, x)))
      }
    }
  )
}

read_shared_partners <- function(scope, type = "OTP") {
  if (has_two_modes(scope$x)) {
    abort_formula(
      scope, "has shared_partners(), but nodes of two different modes never ",
      "share a partner. For longer paths, write them as a function in lagged()."
    )
  }
  type <- check_choice(scope_value(scope, type), "type", shared_partner_types)
  if (type != "OTP") check_directed(scope, "a `type` of shared partners")
  past_term(
    paste0("shared_partners(", if (type != "OTP") type, ")"),
    change = list(between = log(1:2), words = "none to one"),
    type = type, notes = paste(
      "The coefficient of shared partners helps to predict ties but does not",
      "show closure, since people with a partner in common are often just in",
      "the same place, or both busy. `closure_test()` allows for that."
    )
  )
}
