# Finding the columns of a table of events or spells.

usual_pairs <- list(
  c("from", "to"), c("source", "target"), c("i", "j"), c("tail", "head"),
  c("sender", "recipient"), c("sender", "receiver"), c("src", "dst"),
  c("source", "destination"), c("ego", "alter"), c("node1", "node2"),
  c("id1", "id2"), c("u", "v"), c("caller", "callee"), c("usera", "userb"),
  c("nodea", "nodeb"), c("actor1", "actor2"), c("hometeam", "awayteam")
)
usual_spells <- list(
  c("start", "end"), c("onset", "terminus"), c("begin", "end"),
  c("start", "stop")
)
usual_times <- c(
  "time", "t", "timestamp", "datetime", "date", "step", "day", "week",
  "month", "year", "wave", "period"
)

plain_names <- function(names) {
  gsub("[^a-z0-9]", "", tolower(names))
}

# The position of the column that an argument names or numbers.
column_position <- function(column, names, argument) {
  position <- NULL
  if (is_number(column)) {
    position <- which(seq_along(names) == column)
  } else if (is.character(column) && length(column) == 1L) {
    position <- which(names == column)
    if (!length(position)) {
      position <- which(tolower(names) == tolower(trimws(column)))
    }
  }
  if (length(position) != 1L) {
    abort(
      "argument", "`", argument, "` must be the name or position of one ",
      "column. The columns are ", some_of(names, 12L), "."
    )
  }
  position
}

# Finds two columns by a usual pair of names: whole, or else as the first words
# of names such as "start_minute" and "end_minute". `given` has a position or
# NA for each.
find_pair <- function(names, pairs, given, taken) {
  names[setdiff(taken, given)] <- ""
  words <- sub("[^A-Za-z0-9].*$", "", sub("([a-z])([A-Z])", "\\1_", names))
  for (keys in list(plain_names(names), tolower(words))) {
    for (pair in pairs) {
      found <- match(pair, keys)
      if (sum(keys %in% pair) == 2L && !anyNA(found)) {
        found[!is.na(given)] <- given[!is.na(given)]
        return(found)
      }
    }
  }
  given
}

column_roles <- c("from", "to", "time", "start", "end", "weight")

usual_names <- function() {
  c(unlist(usual_pairs), unlist(usual_spells), usual_times, "weight")
}

weight_position <- function(names) {
  which(plain_names(names) %in% c("weight", "weights"))[1L]
}

# The position that the arguments give to each role, or NA.
given_columns <- function(names, settings) {
  found <- vapply(column_roles, function(role) {
    given <- settings[[role]]
    if (is.null(given)) NA_integer_ else column_position(given, names, role)
  }, 0L)
  if (!is.na(found["time"]) && !all(is.na(found[4:5]))) {
    abort("argument", "Give either `time`, or `start` and `end`, not both.")
  }
  found
}

# The free columns that are named like a time, the likeliest first.
time_candidates <- function(names, found) {
  keys <- replace(plain_names(names), found[!is.na(found)], "")
  candidates <- which(keys %in% usual_times)
  candidates[order(match(keys[candidates], usual_times))]
}

find_time_columns <- function(names, found) {
  if (is.na(found["time"])) {
    found[4:5] <- find_pair(names, usual_spells, found[4:5], found)
  }
  if (all(is.na(found[3:5]))) {
    found["time"] <- time_candidates(names, found)[1L]
  }
  found
}

# The position `at` which each role is (NA where there is none), and `notes` on
# any choice that was made.
find_columns <- function(table, settings) {
  names <- names(table)
  given <- given_columns(names, settings)
  found <- given
  found[1:2] <- find_pair(names, usual_pairs, found[1:2], found)
  found <- find_time_columns(names, found)
  if (is.na(found["weight"])) {
    found["weight"] <- weight_position(replace(names, found[!is.na(found)], ""))
  }
  guessed <- columns_missing(found)
  if (guessed) {
    found <- guess_columns(table, found)
  }
  if (anyDuplicated(found[!is.na(found)])) {
    abort("argument", "One column is given two roles. Check the arguments.")
  }
  rivals <- all(is.na(given[3:5])) && length(time_candidates(names, found))
  date <- if (rivals) date_beside_clock(table, found)
  list(at = found, date = date, notes = c(
    if (guessed || rivals) columns_note(found, names),
    if (!is.null(date)) paste0("Dates taken from ", quoted(names[date]), "."),
    unused_flag_note(table, found)
  ))
}

# The column of dates, if the time column holds only times of day.
date_beside_clock <- function(table, found) {
  if (is.na(found["time"])) {
    return(NULL)
  }
  names <- names(table)
  dates <- time_candidates(names, found)
  dates <- dates[plain_names(names[dates]) %in% c("date", "day")]
  clocks <- as.character(utils::head(table[[found[["time"]]]], 100L))
  if (length(dates) && any(grepl("^\\s*[0-9]{1,2}:[0-9]{2}", clocks))) dates[1L]
}

# A column such as `tie` may say that a row is no tie at all.
unused_flag_note <- function(table, found) {
  flags <- c("tie", "edge", "link", "value", "present", "active", "duration")
  unused <- setdiff(which(plain_names(names(table)) %in% flags), found)
  if (length(unused) && is.na(found["weight"])) {
    paste0(
      "Every row is a tie, whatever ", some_of(names(table)[unused]),
      " holds. See `weight`, `threshold` and `end`."
    )
  }
}

columns_missing <- function(found) {
  anyNA(found[1:2]) || (is.na(found["time"]) && anyNA(found[4:5]))
}

columns_note <- function(found, names) {
  found <- found[!is.na(found)]
  shown <- if (is_unnamed(names)) found else quoted(names[found])
  paste0(
    "Columns taken as ", paste(names(found), "=", shown, collapse = ", "), "."
  )
}

is_unnamed <- function(names) {
  all(grepl("^[VX][0-9]+$", names))
}

guess_columns <- function(table, found) {
  free <- setdiff(seq_along(table), found)
  if (all(is.na(found[1:5])) && length(free) == 3L) {
    found["time"] <- guess_time_column(table, free)
    free <- setdiff(free, found)
  }
  open <- which(is.na(found[if (all(is.na(found[4:5]))) 1:3 else 1:2]))
  if (length(open) == length(free) && (all(open < 3L) || length(open) == 1L)) {
    found[open] <- free
  }
  if (columns_missing(found)) {
    abort(
      "input", "Cannot tell which columns hold the two nodes and the time, ",
      "among ", some_of(names(table), 12L), ". Give `from`, `to` and `time` ",
      "(or `start` and `end`) as names or positions, such as ",
      "`from = 1, to = 2, time = 3`."
    )
  }
  found
}

# Tells `t i j` from `i j t`. The evidence is clear when only one end column
# can be a time, or when the middle column shares its values with one end and
# hardly at all with the other.
guess_time_column <- function(table, free) {
  rows <- unique(round(seq(1, nrow(table), length.out = min(nrow(table), 1e4))))
  values <- lapply(free, function(i) unique(as_labels(table[[i]][rows])))
  timelike <- vapply(values, looks_like_times, NA)
  shared <- vapply(values, function(own) mean(own %in% values[[2L]]), 0)
  ends <- c(1L, 3L)
  clear <- timelike[ends] & !timelike[rev(ends)]
  if (!any(clear)) {
    clear <- timelike[ends] & shared[ends] <= 0.1 & shared[rev(ends)] >= 0.5
  }
  free[ends][which(clear)[1L]]
}
