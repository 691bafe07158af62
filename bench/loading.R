# From a file of events to node moments, against reading the file alone.
#
#   Rscript bench/loading.R [events]
#
# Each measurement runs in a fresh process, so that its peak memory is its own.
# Peak memory comes from /proc, and is NA where there is none.

write_events <- function(file, events, sorted, text_ids) {
  set.seed(1)
  nodes <- 10000L
  ids <- if (text_ids) sprintf("node%05d", seq_len(nodes)) else seq_len(nodes)
  time <- 20L * sample.int(500000L, events, replace = TRUE)
  data.table::fwrite(
    list(
      time = if (sorted) sort(time) else time,
      from = sample(ids, events, replace = TRUE),
      to = sample(ids, events, replace = TRUE)
    ),
    file
  )
}

measure_here <- function(task, file) {
  loadNamespace("data.table")
  loadNamespace("dynmaxent")
  seconds <- system.time(
    if (task == "fread") {
      data.table::fread(file, showProgress = FALSE)
    } else {
      dynmaxent::node_moments(
        suppressMessages(dynmaxent::read_temporal_network(file, step = 3600))
      )
    }
  )[["elapsed"]]
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  peak <- gsub("[^0-9]", "", grep("^VmHWM", status, value = TRUE))
  c(seconds = seconds, peak_gb = as.numeric(peak)[1L] * 1024 / 1e9)
}

measure <- function(task, file) {
  worker <- parallel::makePSOCKcluster(1L)
  on.exit(parallel::stopCluster(worker))
  parallel::clusterCall(worker, measure_here, task, file)[[1L]]
}

compare <- function(events, sorted, text_ids) {
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  write_events(file, events, sorted, text_ids)
  rounds <- replicate(5L, c(measure("fread", file), measure("load", file)))
  seconds <- apply(rounds[c(1L, 3L), ], 1L, stats::median)
  data.frame(
    ids = if (text_ids) "text" else "numbers",
    rows = if (sorted) "in time order" else "shuffled",
    fread_s = seconds[[1L]], load_s = seconds[[2L]],
    ratio = seconds[[2L]] / seconds[[1L]], peak_gb = max(rounds[4L, ])
  )
}

events <- as.numeric(c(commandArgs(trailingOnly = TRUE), 1e7)[1L])
cat(
  format(events, big.mark = ",", scientific = FALSE), "events;",
  data.table::getDTthreads(), "thread(s) for fread; medians of 5\n"
)
print(
  rbind(
    compare(events, sorted = TRUE, text_ids = FALSE),
    compare(events, sorted = FALSE, text_ids = FALSE),
    compare(events, sorted = TRUE, text_ids = TRUE)
  ),
  digits = 3L, row.names = FALSE
)
