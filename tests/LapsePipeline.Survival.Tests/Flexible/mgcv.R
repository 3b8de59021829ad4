# The flexible model of the whole life book by age group and smoking, fitted by mgcv with REML.
# It shares nothing with the engine but the description of the model.
#   Rscript mgcv.R us_whole_life.csv output-folder
suppressMessages(library(mgcv))
library(splines)

arguments <- commandArgs(trailingOnly = TRUE)
save_as <- function(rows, name) write.csv(rows, file.path(arguments[2], name), row.names = FALSE)
cut_off <- as.Date("2009-12-31")
longest <- 168
reach <- 4
z <- qnorm(0.975)

# The life tables, in months of equal length.
book <- read.csv(arguments[1], stringsAsFactors = TRUE, na.strings = "")
exit <- as.Date(book$exit_date)
has_left <- !is.na(exit) & exit <= cut_off
days <- ifelse(has_left, exit, cut_off) - as.numeric(as.Date(book$inception_date))
book$month <- floor(days / (365.25 / 12))
book$lapsed <- has_left & book$status == "Lapsed"

groups <- expand.grid(age_group = levels(book$age_group), smoker = levels(book$smoker))
groups$group <- seq_len(nrow(groups))
book <- merge(book[days >= 0, ], groups)
cells <- merge(data.frame(month = seq_len(reach * longest) - 1), groups)
seen <- cells[cells$month < longest, ]
count <- function(is_counted) {
  in_cell <- function(group, month) sum(book$group == group & is_counted(month))
  mapply(in_cell, seen$group, seen$month)
}
seen$at_risk <- count(function(month) book$month >= month)
seen$lapses <- count(function(month) book$month == month & book$lapsed)
seen$other_exits <- count(function(month) book$month == month & !book$lapsed)
save_as(seen, "life_tables.csv")

# The terms: β′z + s(d) + r(d mod 12) + Σ [v(level, d) + w(level, d mod 12)] + v(group, d) + u(d).
b_spline <- function(x, pieces) splineDesign((-3:(pieces + 3)) / pieces, pmin(x, 1))
indicators <- function(x, values) 1 * outer(x, values, "==")
for_each <- function(codes, basis) tensor.prod.model.matrix(list(codes, basis))
coded <- function(x, contrasts) contrasts(nlevels(x))[as.integer(x), , drop = FALSE]

terms_of <- function(rows) {
  root <- sqrt((rows$month + 0.5) / longest)
  renewal <- indicators(rows$month %% 12, 0:11) * (rows$month >= 6)
  # Any orthonormal contrasts give the same model. These are not the engine's.
  age <- coded(rows$age_group, contr.poly)
  smoker <- coded(rows$smoker, contr.poly)
  list(
    beta = cbind(coded(rows$age_group, contr.sum), coded(rows$smoker, contr.sum)),
    s = b_spline(root / sqrt(reach), 24),
    r = renewal,
    v_age = for_each(age, b_spline(root, 6)),
    w_age = for_each(age, renewal),
    v_smoker = for_each(smoker, b_spline(root, 6)),
    w_smoker = for_each(smoker, renewal),
    v_group = for_each(indicators(rows$group, groups$group), b_spline(root, 4)),
    u = indicators(rows$month, seq_len(longest) - 1)
  )
}

differences <- function(size) crossprod(diff(diag(size)))
curves <- function(number, size) diag(number) %x% (differences(size) + 0.1 * diag(size))
penalties <- list(
  s = differences(27),
  r = diag(12),
  v_age = curves(2, 9),
  w_age = diag(24),
  v_smoker = curves(1, 9),
  w_smoker = diag(12),
  v_group = curves(6, 7),
  u = diag(longest)
)

terms <- terms_of(seen)
exposed <- seen$at_risk - seen$other_exits / 2
fit <- suppressWarnings(gam( # It warns that half a policy is no whole number.
  reformulate(names(terms), response = "outcome", intercept = FALSE),
  data = c(terms, list(outcome = cbind(seen$lapses, exposed - seen$lapses))),
  family = binomial("cloglog"),
  paraPen = lapply(penalties, list),
  method = "REML"
))
stopifnot(fit$converged, fit$outer.info$conv == "full convergence")

rate <- fitted(fit)
log_likelihood <- sum(seen$lapses * log(rate) + (exposed - seen$lapses) * log1p(-rate))
save_as(data.frame(effective_parameters = sum(fit$edf), log_likelihood), "fit.csv")

error_of <- function(gradients) sqrt(rowSums((gradients %*% fit$Vp) * gradients))
with_limits <- function(centre, error, transform) {
  data.frame(
    value = transform(centre),
    lower = transform(centre - z * error),
    upper = transform(centre + z * error)
  )
}

# Every level's effect, the last of each factor too.
weights <- matrix(0, 5, length(coef(fit)))
weights[1:3, 1:2] <- contr.sum(3)
weights[4:5, 3] <- contr.sum(2)
effects <- data.frame(
  term = rep(c("age_group", "smoker"), c(3, 2)),
  level = c(levels(groups$age_group), levels(groups$smoker)),
  with_limits(drop(weights %*% coef(fit)), error_of(weights), identity)
)
save_as(effects, "effects.csv")

# The tail. Every level of this book has over 400 lapses, so none of the counts below shrinks.
seen$exposed <- exposed
last_months <- function(part, enough, in_steps_of = 1) {
  from_end <- function(column) rev(cumsum(rev(tapply(part[[column]], part$month, sum))))
  usual_rate <- sum(part$lapses) / sum(part$exposed)
  evidence <- pmax(from_end("lapses"), 0.2 * usual_rate * from_end("exposed"))
  first <- max(which(evidence >= enough)) - 1
  window <- part[part$month >= first - first %% in_steps_of, ]
  list(start = max(which(evidence >= 10)), exposed = tapply(window$exposed, window$month, sum))
}
of_levels <- lapply(c(split(seen, seen$age_group), split(seen, seen$smoker)), last_months, 30)
stopifnot(rowsum(seen$lapses, seen$age_group) > 400, rowsum(seen$lapses, seen$smoker) > 400)
of_book <- last_months(seen, 100, in_steps_of = 12)

columns_of <- rep(names(terms), vapply(terms, ncol, 1))
design_of <- function(rows) do.call(cbind, terms_of(rows))
only <- function(x, names) sweep(x, 2, columns_of %in% names, "*")
trend_of <- function(rows) only(design_of(rows), c("s", "v_age", "v_smoker", "v_group"))

in_window <- seen[seen$month %in% names(of_book$exposed), ]
mix <- prop.table(tapply(in_window$exposed, in_window$group, sum))
book_trend <- Reduce(`+`, Map(`*`, lapply(split(cells, cells$group), trend_of), mix))

# A row of a trend's design, with its value in front.
valued <- function(x) cbind(x %*% coef(fit), x)
pooled <- function(trend, months) {
  rows <- trend[as.integer(names(months$exposed)) + 1, , drop = FALSE]
  expected <- as.vector(months$exposed) * exp(drop(rows %*% coef(fit)))
  c(log(sum(expected) / sum(months$exposed)), prop.table(expected) %*% rows)
}

log_hazard_of <- function(rows) {
  own <- of_levels[c(as.character(rows$age_group[1]), as.character(rows$smoker[1]))]
  own <- own[[which.min(vapply(own, `[[`, 1, "start"))]]
  start <- min(own$start, of_book$start)
  ratio <- pooled(trend_of(rows), own) - pooled(book_trend, own)

  held <- valued(book_trend)
  is_held <- rows$month >= of_book$start
  held[is_held, ] <- rep(pooled(book_trend, of_book), each = sum(is_held))
  change <- sweep(held - valued(trend_of(rows)), 2, ratio, "+") * (rows$month >= start)

  common <- only(design_of(rows), "s")
  drift <- sweep(common, 2, common[longest, ]) * (rows$month >= longest)
  valued(design_of(rows)) + change + cbind(0, drift)
}

# Each group's curve, past the data too. A median's limits are Woodruff's.
curve_of <- function(rows) {
  log_hazard <- log_hazard_of(rows)
  x <- log_hazard[, -1]
  hazard <- exp(log_hazard[, 1])
  cumulative <- cumsum(hazard)
  gradients <- apply(hazard * x, 2, cumsum)

  time_of <- function(log_hazard) approx(c(0, cumulative), 0:nrow(rows), exp(log_hazard))$y
  median <- time_of(log(log(2)))
  share_before_median <- pmin(1, pmax(0, median - rows$month))
  median_error <- error_of((share_before_median * hazard) %*% x) / log(2)
  list(
    hazards = cbind(rows, with_limits(log(hazard), error_of(x), exp)),
    cumulative = cbind(rows, with_limits(log(cumulative), error_of(gradients) / cumulative, exp)),
    medians = cbind(rows[1, names(groups)], with_limits(log(log(2)), median_error, time_of))
  )
}

by_group <- lapply(split(cells, cells$group), curve_of)
for (name in names(by_group[[1]])) {
  save_as(do.call(rbind, lapply(by_group, `[[`, name)), paste0(name, ".csv"))
}
