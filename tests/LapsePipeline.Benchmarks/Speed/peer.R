# The peer for the speed benchmark: data.table and survreg on a book from `lapse simulate`.
# Calendar months, the default boundaries, cut-off 2025-12-31, four models under three laws. Nothing is stored.
#   Rscript peer.R grouped FILE      prints each fit's alpha
#   Rscript peer.R per-policy FILE   the same, with a row for each policy
#   Rscript peer.R segments FILE     fits each branch
#   Rscript peer.R counted FILE      for peer.sh: fits each branch of its counts, and writes percentiles.csv
suppressPackageStartupMessages({ library(data.table); library(survival) })
setDTthreads(0)
mode <- commandArgs(TRUE)[1]
keys <- c("band", "score", if (mode %in% c("segments", "counted")) "branch")

rows_of_policies <- function(file) {
  policies <- fread(file, drop = 1)

  # Months back from January 2026, by table, since converting ten million dates is slow.
  new_year <- as.IDate("2026-01-01")
  calendar <- new_year - seq_len(20000)
  months_back <- 12L * (2026L - year(calendar)) + 1L - month(calendar)
  policies[, c("observed", "since_lapse", "band", "weight") := list(
    months_back[as.integer(new_year) - as.integer(inception_date)], months_back[as.integer(new_year) - as.integer(lapse_date)],
    1L + (age >= 35L) + (age >= 45L), 1L)]
  if (mode == "per-policy") policies else policies[, list(weight = .N), by = c("observed", "since_lapse", keys)]
}

file <- commandArgs(TRUE)[2]
rows <- if (mode == "counted") fread(file)[, since_lapse := observed - lifetime] else rows_of_policies(file)

edges <- c(seq(0, 12, 3), 18, 12 * 2:50)
closed <- findInterval(rows$observed, edges)
reached <- pmin(closed, findInterval(rows$observed - rows$since_lapse, edges), na.rm = TRUE)
rows[, c("from", "to") := list(c(NA, edges[-1])[reached], fifelse(reached < closed, edges[reached + 1L], NA_real_))]
rows <- rows[closed > 1L]
if (mode != "per-policy") rows <- rows[, list(weight = sum(weight)), by = c("from", "to", keys)]
rows[, band := factor(band)]

models <- list(overall = ~1, age = ~band, score = ~score, "age+score" = ~band + score)
percentiles <- list()
fit_all <- function(table, show) for (law in c("weibull", "loglogistic", "lognormal")) for (model in names(models)) {
  formula <- update(models[[model]], Surv(from, to, type = "interval2") ~ .)
  fit <- survreg(formula, data = table, weights = weight, dist = law)
  if (show) cat(sprintf("%s %s|%.10f\n", model, law, 1 / fit$scale))
  if (mode == "counted") {
    groups <- unique(table[, keys, with = FALSE])
    times <- predict(fit, groups, type = "uquantile", p = c(0.1, 0.25, 0.5, 0.75, 0.9), se.fit = TRUE)
    percentiles[[length(percentiles) + 1]] <<- data.table(groups, model, law, log_months = times$fit, error = times$se.fit)
  }
}

if (mode == "segments") {
  for (table in split(rows, by = "branch")) suppressWarnings(fit_all(table, FALSE))
} else if (mode == "counted") {
  branches <- split(rows, by = "branch")
  for (table in branches) suppressWarnings(fit_all(table, length(branches) == 1))
  fwrite(rbindlist(percentiles), "percentiles.csv")
} else {
  fit_all(rows, TRUE)
}
