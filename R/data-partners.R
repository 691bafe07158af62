# The partners that pairs of nodes share in one snapshot.

shared_partner_types <- c("OTP", "ITP", "RTP", "OSP", "ISP")

# The dyads `from` and `to` that share any, sorted and in both orders if they
# are undirected, with their `count`. `ties` are the snapshot's. In a directed
# network, k is a partner of the dyad i -> j by a two-path that is outgoing
# (OTP: i -> k -> j), incoming (ITP: j -> k -> i) or reciprocated (RTP:
# i <-> k <-> j), or as a shared partner that is outgoing (OSP: i -> k <- j) or
# incoming (ISP: i <- k -> j).
shared_partner_counts <- function(x, ties, type = "OTP") {
  forth <- ties[c("from", "to")]
  back <- list(from = ties$to, to = ties$from)
  if (!has_two_roles(x)) {
    forth <- back <- Map(c, forth, back)
  } else if (type == "RTP") {
    forth <- list_rows(forth, dyad_keys(x, forth) %in% dyad_keys(x, back))
  }
  first <- if (type %in% c("ITP", "ISP")) back else forth
  second <- if (type %in% c("ITP", "OSP")) back else forth
  nodes <- node_count(x)
  arriving <- as.double(tabulate(first$to, nodes))
  paths <- sum(arriving * tabulate(second$from, nodes))
  check_size(
    64 * min(paths, nodes^2), "The shared partners at one step",
    "Use shorter steps."
  )
  cpp_two_paths(first, second, nodes)
}
