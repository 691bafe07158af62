# 1 where the tie in the other direction was there at the earlier step.
delrecip_kind <- function() {
  list(
    varies = "transition", needs = "ties",
    read = function(scope) {
      check_directed(scope, "delrecip()")
      past_term(
        "delrecip()", change = indicator_change("after a tie the other way")
      )
    },
    follow = function(term, x) {
      function(snapshot) {
        back <- list(from = snapshot$to, to = snapshot$from)
        back$value <- rep(1, length(back$from))
        list(new_block(listed_shape(back, x)))
      }
    }
  )
}
