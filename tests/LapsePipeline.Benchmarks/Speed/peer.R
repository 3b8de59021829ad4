# The peer for the speed benchmark: data.table and survreg on a book from `lapse simulate`.
# Calendar months, the default boundaries, cut-off 2025-12-31, four models under three laws. Nothing is stored.
#   Rscript peer.R grouped FILE      prints each fit's alpha
#   Rscript peer.R per-policy FILE   the same, with a row for each policy
#   Rscript peer.R segments FILE     fits each branch
suppressPackageStartupMessages({ library(data.table); library(survival) })
setDTthreads(0)
mode <- commandArgs(TRUE)[1]
policies <- fread(commandArgs(TRUE)[2], drop = 1)
keys <- c("band", "score", if (mode == "segments") "branch")

# Months back from January 2026, by table, since converting ten million dates is slow.
new_year <- as.IDate("2026-01-01")
calendar <- new_year - seq_len(20000)
months_back <- 12L * (2026L - year(calendar)) + 1L - month(calendar)
policies[, c("observed", "since_lapse", "band", "weight") := list(
  months_back[as.integer(new_year) - as.integer(inception_date)], months_back[as.integer(new_year) - as.integer(lapse_date)],
  1L + (age >= 35L) + (age >= 45L), 1L)]
rows <- if (mode == "per-policy") policies else policies[, list(weight = .N), by = c("observed", "since_lapse", keys)]

edges <- c(seq(0, 12, 3), 18, 12 * 2:50)
closed <- findInterval(rows$observed, edges)
reached <- pmin(closed, findInterval(rows$observed - rows$since_lapse, edges), na.rm = TRUE)
rows[, c("from", "to") := list(c(NA, edges[-1])[reached], fifelse(reached < closed, edges[reached + 1L], NA_real_))]
rows <- rows[closed > 1L]
if (mode != "per-policy") rows <- rows[, list(weight = sum(weight)), by = c("from", "to", keys)]
rows[, band := factor(band)]

models <- list(overall = ~1, age = ~band, score = ~score, "age+score" = ~band + score)
fit_all <- function(table, show) for (law in c("weibull", "loglogistic", "lognormal")) for (model in names(models)) {
  formula <- update(models[[model]], Surv(from, to, type = "interval2") ~ .)
  fit <- survreg(formula, data = table, weights = weight, dist = law)
  if (show) cat(sprintf("%s %s|%.10f\n", model, law, 1 / fit$scale))
}

if (mode == "segments") {
  for (table in split(rows, by = "branch")) suppressWarnings(fit_all(table, FALSE))
} else {
  fit_all(rows, TRUE)
}
