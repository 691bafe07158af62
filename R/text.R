format_count <- function(n) {
  format(n, big.mark = ",", scientific = FALSE, trim = TRUE)
}

# "1 node", "1,200 nodes".
count_of <- function(n, singular, plural = paste0(singular, "s")) {
  paste(format_count(n), if (n == 1) singular else plural)
}

quoted <- function(text) {
  paste0("\"", text, "\"")
}

# The first few labels, quoted, and how many more there are.
some_of <- function(labels, shown = 3L) {
  listed <- paste(quoted(utils::head(labels, shown)), collapse = ", ")
  if (length(labels) <= shown) {
    return(listed)
  }
  paste(listed, "and", format_count(length(labels) - shown), "more")
}

# Prints a paragraph wrapped to the console.
say <- function(...) {
  writeLines(strwrap(paste0(...), width = min(getOption("width"), 80L)))
}
