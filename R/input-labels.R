# Node labels, which are always text, and tables of nodes.

# Ids as trimmed UTF-8 text; NA where there is none.
as_labels <- function(ids) {
  if (inherits(ids, "integer64")) {
    check_installed("bit64", "to read 64-bit ids")
  } else if (is.numeric(ids) && !is.object(ids)) {
    return(number_labels(ids))
  }
  labels <- as.character(ids)
  unmarked <- which(Encoding(labels) == "unknown" & validUTF8(labels))
  if (length(unmarked)) {
    Encoding(labels)[unmarked] <- "UTF-8"
  }
  if (!all(validEnc(labels))) {
    abort(
      "input", "Some node labels are not valid text in their encoding. Read ",
      "the data again with the right encoding, or convert them with `iconv()`."
    )
  }
  labels <- trim_blanks(enc2utf8(labels))
  labels[!nzchar(labels)] <- NA_character_
  labels
}

# as.character() would write 100000 as "1e+05".
number_labels <- function(ids) {
  small <- !any(abs(ids) > .Machine$integer.max, na.rm = TRUE)
  labels <- if (small) {
    sprintf("%d", as.integer(ids))
  } else {
    sprintf("%.0f", ids + 0)
  }
  fractional <- which(ids != round(ids))
  labels[fractional] <- sprintf("%.15g", as.numeric(ids[fractional]))
  labels[is.na(ids)] <- NA_character_
  labels
}

trim_blanks <- function(text) {
  gsub("^[\\s\u00a0\ufeff]+|[\\s\u00a0]+$", "", text, perl = TRUE)
}

distinct_labels <- function(ids, where) {
  labels <- as_labels(ids)
  if (anyNA(labels)) {
    abort(
      "input", "Label ", which(is.na(labels))[1L], " of ", where,
      " is missing. Every node needs a label."
    )
  }
  if (anyDuplicated(labels)) {
    abort(
      "input", "Labels are repeated in ", where, ": ",
      some_of(unique(labels[duplicated(labels)])), ". Each node needs its own."
    )
  }
  labels
}

# A column of ids that passed through floating point gains a ".0".
lookalike_note <- function(labels) {
  pointed <- labels[endsWith(labels, ".0")]
  twins <- pointed[sub("[.]0$", "", pointed) %in% labels]
  if (length(twins)) {
    paste0(
      "Labels are text, so ", quoted(twins[1L]), " and ",
      quoted(sub("[.]0$", "", twins[1L])), " are two nodes."
    )
  }
}

# Numbers by value and then text by code point: the same in every locale.
sort_labels <- function(labels) {
  value <- rep(NA_real_, length(labels))
  numeric <- grepl("^[-+]?[0-9]+([.][0-9]+)?$", labels, perl = TRUE)
  value[numeric] <- as.numeric(labels[numeric])
  labels[order(value, labels, method = "radix")]
}

# A column of ids as its distinct `labels` (NA and repeats are possible) and a
# function that spreads one value for each label over the rows. Only distinct
# ids are ever turned into text.
index_ids <- function(ids) {
  shift <- compact_shift(ids)
  if (!is.null(shift)) {
    codes <- if (shift == 0L) ids else ids - shift
    used <- which(tabulate(codes) > 0L)
    spread <- function(values) replace(integer(), used, values)[codes]
    return(list(labels = as_labels(used + shift), spread = spread))
  }
  distinct <- unique(ids)
  matcher <- if (is.character(ids)) data.table::chmatch else match
  list(
    labels = as_labels(distinct),
    spread = function(values) values[matcher(ids, distinct)]
  )
}

# What to subtract from ids so that they index a table no longer than twice
# themselves; NULL unless they are such integers.
compact_shift <- function(ids) {
  if (!is.integer(ids) || is.object(ids) || !length(ids)) {
    return(NULL)
  }
  least <- min(ids)
  if (isTRUE(max(-least, max(ids)) <= length(ids))) min(least, 1L) - 1L
}

# The `nodes` argument as a data frame whose first column is `node`.
node_table <- function(nodes) {
  if (is.atomic(nodes) && length(dim(nodes)) < 2L) {
    return(plain_frame(list(node = distinct_labels(nodes, "`nodes`"))))
  }
  if (!is.data.frame(nodes) || ncol(nodes) == 0L) {
    abort(
      "argument", "`nodes` must be a vector of labels, or a data frame of ",
      "labels and attributes."
    )
  }
  columns <- as.list(nodes)
  key <- c(match(c("node", "id"), tolower(names(columns))), 1L)
  key <- key[!is.na(key)][1L]
  labels <- distinct_labels(columns[[key]], "`nodes`")
  plain_frame(c(list(node = labels), columns[-key]))
}

# A container's own nodes together with the `nodes` argument, which sets the
# order, may add isolates, and wins where both have an attribute.
combine_nodes <- function(own, nodes) {
  if (is.null(nodes)) {
    return(own)
  }
  nodes <- node_table(nodes)
  unlisted <- setdiff(own$node, nodes$node)
  if (length(unlisted)) {
    abort(
      "input", "The data have nodes that `nodes` does not list: ",
      some_of(unlisted), ". Add them to `nodes`, or remove them from the data."
    )
  }
  kept <- setdiff(names(own), names(nodes))
  nodes[kept] <- frame_rows(own[kept], match(nodes$node, own$node))
  nodes
}
