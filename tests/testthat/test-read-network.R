contact_lines <- c(
  "from,to,time", "Jos\u00e9,007,1.5", "7,NA,2.5", "007,Jos\u00e9,1002.5"
)

expect_contacts <- function(file, ...) {
  testthat::expect_identical(
    as.data.frame(quietly(read_temporal_network(file, step = 1, ...))),
    data.frame(
      from = c("007", "007", "7"), to = c("Jos\u00e9", "Jos\u00e9", "NA"),
      start = c(1, 1002, 2), end = c(2, 1003, 3)
    )
  )
}

test_that("separators, headers, titles and comments make no difference", {
  with_sep <- function(sep) gsub(",", sep, contact_lines, fixed = TRUE)
  body <- contact_lines[-1L]
  forms <- list(
    contact_lines, with_sep(";"), with_sep("\t"), with_sep("|"), with_sep(" "),
    with_sep(" \t  "), with_sep(" , "), body, c("SOURCE,Target,T", body),
    c("Contacts, 2024", "", contact_lines), c("My contact data", with_sep(" ")),
    c("Survey,,", ",,", contact_lines, ",,", ""), c("# from,to,time", body),
    c("% note", contact_lines[1:2], "", "  # note", body[-1L]),
    chartr(".", ",", with_sep(";")), chartr(".", ",", with_sep(" ")),
    sub("1002", "1.002", chartr(".", ",", with_sep(";"))),
    sub("1002", "1\u00a0002", with_sep(";")), paste0(contact_lines, ","),
    paste0("\"", with_sep("\",\""), "\""),
    c("\"from\" \"to\" \"time\"", paste(1:3, with_sep(" ")[-1L]))
  )
  for (lines in forms) {
    expect_contacts(text_file(lines))
  }
  expect_contacts(text_file(c("1,2,3", body)), skip = 1, header = FALSE)
  expect_contacts(text_file(c("1,2,3", body)), header = TRUE, sep = ",")
  expect_contacts(text_file(c(contact_lines, "// end")), comment = "//")
})

test_that("line ends and encodings make no difference", {
  encoded <- function(...) text_file(contact_lines, ...)
  expect_contacts(encoded("\r\n"))
  expect_contacts(encoded("\r"))
  expect_contacts(encoded(mark = c(0xef, 0xbb, 0xbf)))
  expect_contacts(encoded("\r\n", "UTF-16LE", c(0xff, 0xfe)))
  expect_contacts(encoded("\n", "UTF-16LE"))
  expect_contacts(encoded("\n", "UTF-16BE"))
  expect_contacts(encoded("\n", "CP1252"))
  expect_contacts(encoded("\n", "CP850"), encoding = "CP850")
  legacy <- encoded("\n", "CP1252")
  expect_match(report_of(read_temporal_network(legacy)), "Windows-1252")
  expect_refusal(
    expect_contacts(legacy, encoding = "UTF-8"), "not valid", "file"
  )
  mixed <- encoded(mark = c(0x23, 0xe9, 0x0a))
  expect_refusal(read_temporal_network(mixed), "line 1 is not", "file")
})

test_that("compressed files are read whole, or refused", {
  pack <- function(open, lines, file = tempfile(), mode = "wb") {
    connection <- open(file, mode)
    on.exit(close(connection))
    writeLines(enc2utf8(lines), connection, useBytes = TRUE)
    file
  }
  for (open in list(gzfile, bzfile, xzfile)) {
    expect_contacts(pack(open, contact_lines))
    long <- pack(open, paste(1:20000, "a", "b"))
    writeBin(readBin(long, "raw", file.size(long) - 40L), long)
    expect_refusal(read_temporal_network(long), "cut short", "file")
  }
  halves <- pack(gzfile, contact_lines[1:2])
  expect_contacts(pack(gzfile, contact_lines[3:4], halves, "ab"))
  expect_contacts(pack(file, contact_lines, tempfile(fileext = ".gz")))
})

test_that("a zip archive must hold one file", {
  skip_if(!nzchar(Sys.which("zip")), "no zip program")
  zipped <- function(files) {
    archive <- tempfile(fileext = ".zip")
    utils::zip(archive, files, flags = "-jq", zip = "zip")
    archive
  }
  files <- replicate(2L, text_file(contact_lines))
  expect_contacts(zipped(files[1L]))
  expect_refusal(read_temporal_network(zipped(files)), "2 files", "file")
})

test_that("ids that look like numbers keep their spelling", {
  filler <- c("t,i,j", paste0(1:300, ",1,2"))
  for (id in c("01", "+1", "1.0", "1e0", "NA", "T", "12345678901234567890")) {
    net <- read_lines(c(filler, paste0("301,", id, ",2")))
    expect_setequal(net$nodes$node, c("1", "2", id))
  }
  expect_identical(
    read_lines(c(filler, "5000000000,1,2"), step = 1e9)$steps, 6L
  )
})

test_that("quoted fields may hold separators, quotes and line breaks", {
  labels <- c("Lee, Ann", "say \"hi\"", "5\" disk", "two lines")
  lines <- c(
    "from,to,time", "\"Lee, Ann\",\"say \"\"hi\"\"\",1", "5\" disk,\"two",
    "lines\",2"
  )
  expect_setequal(read_lines(lines)$nodes$node, labels)
  expect_setequal(read_lines(lines[1:2])$nodes$node, labels[1:2])
  expect_refusal(read_lines(lines[1:3]), "Line 3 opens a quotation mark")
})

test_that("no line is dropped unreported", {
  rows <- paste0(1:400, ",a,b")
  for (at in c(1L, 2L, 250L, 400L)) {
    for (ragged in c("9,a", "9,a,b,c")) {
      lines <- replace(rows, at, ragged)
      expect_refusal(read_lines(lines), paste("Line", at, "has"))
      expect_refusal(
        read_lines(c("t,i,j", lines)), paste("Line", at + 1L, "has")
      )
    }
  }
  noted <- c("# note", "t,i,j", "", "1,a,b")
  expect_refusal(read_lines(c(noted, "2,,b")), "Line 5 has a missing node id")
  expect_refusal(read_lines(c(noted, "#N/A,a,b")), "Line 5 has the time")
  expect_refusal(read_lines(c("t,i,j", rows, "x,a,b")), "Line 402 has the time")
  expect_refusal(
    read_lines(c("i,j,t", "a,b,x", "a,b,1")), "Line 2 has the time"
  )
  tags <- text_file(c("from,to,time", "#rstats,a,1", "b,a,2"))
  expect_match(report_of(read_temporal_network(tags)), "1 comment line")
  kept <- quietly(read_temporal_network(tags, comment = NULL))
  expect_identical(kept$nodes$node, c("#rstats", "a", "b"))
  titled <- text_file(c("Title", "who,whom,when", "a,b,1"))
  report <- report_of(read_temporal_network(titled))
  expect_match(report, "1 line above the header skipped")
  expect_match(report, "Line 2 taken as the header")
})

test_that("a mark that could set off thousands needs `dec`", {
  for (time in c("1,234", "1.234")) {
    lines <- c("from;to;time", paste0("a;b;", time))
    expect_refusal(read_lines(lines), "`dec = \",\"`")
    read <- function(dec) step_times(read_lines(lines, dec = dec))
    expect_setequal(c(read("."), read(",")), c(1.234, 1234))
  }
})

test_that("KONECT files say what their columns are", {
  rows <- c("% 2 2 2", "1 1 1 100", "2 1 1 200")
  expect_identical(read_lines(c("% bip unweighted", rows))$mode, c(1L, 1L, 2L))
  directed <- text_file(c("% asym positive", rows))
  expect_match(report_of(read_temporal_network(directed)), "`directed = TRUE`")
})

test_that("what is not a table of ties is refused", {
  expect_refusal(read_temporal_network(1), "path", "argument")
  expect_refusal(read_temporal_network("a b c\n"), "Cannot find", "file")
  expect_refusal(read_temporal_network(tempdir()), "Cannot find", "file")
  expect_refusal(read_lines(c("", "# note")), "no data", "file")
  expect_refusal(read_lines("from,to,time"), "no rows")
  expect_refusal(read_lines(c("a,1", "b,2")), "2 columns")
  expect_refusal(read_lines("1 a b", sep = "x"), "`sep`", "argument")
  expect_refusal(read_lines("1 a b", colums = 1), "`colums`", "argument")
  expect_refusal(read_lines("1 a b", comment = 1), "`comment`", "argument")
  saved <- tempfile()
  saveRDS(1:3, saved)
  expect_refusal(read_temporal_network(saved), "binary data", "file")
})
