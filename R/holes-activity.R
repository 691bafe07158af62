# Holes from the spells in which a dynamic graph's nodes are active, and in
# which the graph was observed.
activity_holes <- function(own, nodes, frame) {
  holes <- list()
  steps <- frame$steps
  touched <- function(spells) spell_steps(frame$axis, spells$start, spells$end)
  if (!is.null(own$presence)) {
    added <- which(!nodes$node %in% own$nodes$node)
    present <- join_spans(
      c(
        list(node = match(own$nodes$node, nodes$node)[own$presence$node]),
        touched(own$presence)
      ),
      list(
        node = added, start = rep(1L, length(added)),
        end = rep(steps, length(added))
      )
    )
    holes$nodes <- absent_outside(present, nrow(nodes), steps)
  }
  if (!is.null(own$observation)) {
    seen <- merge_spans(touched(own$observation), steps)
    holes$steps <- merge_spans(
      list(start = 1L, end = steps), steps,
      without = list(steps = seen)
    )[c("start", "end")]
  }
  holes
}
