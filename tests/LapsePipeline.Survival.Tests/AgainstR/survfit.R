# Kaplan–Meier and Aalen–Johansen on the whole life book. Usage: Rscript survfit.R BOOK FOLDER
library(survival)
arguments <- commandArgs(trailingOnly = TRUE)
save <- function(table, name) {
  write.csv(table, file.path(arguments[2], paste0(name, ".csv")), row.names = FALSE)
}

book <- read.csv(arguments[1])
start <- as.Date(book$inception_date)
has_left <- book$exit_date != ""
end <- as.Date(ifelse(has_left, book$exit_date, "2010-05-12"))
days <- as.numeric(end - start)
lapsed <- book$status == "Lapsed"

# As if the book had been observed only from 2000.
entry <- pmax(0, as.numeric(as.Date("2000-01-01") - start))
seen <- days > entry
late <- survfit(Surv(entry[seen], days[seen], lapsed[seen]) ~ 1, conf.type = "log-log")
save(data.frame(entry, days, lapsed), "lifetimes")
save(with(summary(late), data.frame(time, n.risk, surv, lower, upper)), "kaplan_meier")
save(as.data.frame(quantile(late, 0.5)), "median")

# By whole months: an exit falls in the middle of its month, and a stayer is seen to its end.
month <- floor(days / 30.4375)
outcome <- factor(ifelse(lapsed, "lapse", ifelse(has_left, "other", "none")), c("none", "lapse", "other"))
time <- ifelse(has_left, month + 0.5, month)
save(data.frame(month, outcome), "months")

ends <- seq(12, 168, by = 12)
both <- summary(survfit(Surv(time, outcome) ~ 1, conf.type = "log-log"), times = ends)
either <- survfit(Surv(time, has_left) ~ 1)
means <- sapply(ends, function(end) summary(either, rmean = end)$table[c("rmean", "se(rmean)")])
save(data.frame(month = ends, in_force = both$pstate[, 1],
  lapsed = both$pstate[, 2], lapsed_lower = both$lower[, 2], lapsed_upper = both$upper[, 2],
  other = both$pstate[, 3], other_lower = both$lower[, 3], other_upper = both$upper[, 3],
  mean = means[1, ], mean_error = means[2, ]), "incidence")
