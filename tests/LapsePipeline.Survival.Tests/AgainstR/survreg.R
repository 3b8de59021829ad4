# Draws 300 data sets, with each of the 15 mixes of exact, left, right and interval censoring, and
# fits each with survreg. Usage: Rscript survreg.R FOLDER
library(survival)
folder <- commandArgs(trailingOnly = TRUE)[1]
set.seed(16)

kinds <- c("exact", "left", "right", "interval")
laws <- c("weibull", "loglogistic", "lognormal", "exponential")

# What is known of a lifetime. Left and right censoring are by a visit at a time of its own, and
# where the mix lacks the kind that the visit gives, another is drawn.
observe <- function(time, typical, mix) {
  kind <- mix[sample.int(length(mix), 1)]
  visit <- typical * exp(rnorm(1))
  if (kind %in% c("left", "right")) {
    seen <- if (time < visit) "left" else "right"
    known <- intersect(mix, c("exact", "interval"))
    kind <- if (seen %in% mix) seen else if (length(known)) known[1] else kind
    if (kind != seen) visit <- time * if (kind == "left") 1.5 else 0.5
  }
  width <- 10^runif(1, -3, 0)
  before <- runif(1)
  switch(kind,
    exact = c(time, time),
    left = c(NA, visit),
    right = c(visit, NA),
    interval = time * exp(width * c(-before, 1 - before)))
}

draw <- function(set) {
  mix <- kinds[bitwAnd(1 + set %% 15, c(1, 2, 4, 8)) > 0]
  size <- round(10^runif(1, 1, 2.6))
  x <- rnorm(size)
  y <- rexp(size)
  g <- sample(c("a", "b"), size, replace = TRUE)
  typical <- 10^runif(1, -2, 4)
  spread <- 10^runif(1, -0.8, 0.3)
  time <- typical * exp(0.5 * x - 0.3 * y + 0.4 * (g == "b") + spread * log(rexp(size)))
  ends <- sapply(time, observe, typical, mix)
  data.frame(set, lower = ends[1, ], upper = ends[2, ], g,
    x = sample(c(0, 50, 2000), 1) + x, y = 10^sample(-3:5, 1) * y)
}

# A maximum is finite if survreg does not warn, and knows each coefficient to within 100 spreads of
# its covariate. Where an estimate runs off, it stops quietly with a far larger error.
fit <- function(data) {
  law <- laws[1 + data$set[1] %% 4]
  control <- survreg.control(maxiter = 200, rel.tolerance = 1e-12)
  model <- tryCatch(
    survreg(Surv(lower, upper, type = "interval2") ~ x + y + g, data, dist = law, control = control),
    warning = function(w) NULL, error = function(e) NULL)
  errors <- if (is.null(model)) rep(NA, 4) else sqrt(diag(model$var))
  spreads <- c(sd(data$x), sd(data$y), 1)
  finite <- !is.null(model) && isTRUE(all(errors[2:4] > 0, errors[2:4] * spreads < 100,
    !is.na(coef(model)), model$scale > 1e-3, model$scale < 100))
  if (!finite) return(data.frame(set = data$set[1], law, finite, loglik = NA, scale = NA, x = NA,
    x_error = NA, median = NA, median_error = NA))

  first <- predict(model, data[1, ], type = "uquantile", p = 0.5, se.fit = TRUE)
  data.frame(set = data$set[1], law, finite, loglik = model$loglik[2], scale = model$scale,
    x = coef(model)[["x"]], x_error = errors[[2]], median = first$fit, median_error = first$se.fit)
}

# Both sides fit the digits that are written.
lifetimes <- file.path(folder, "lifetimes.csv")
write.csv(do.call(rbind, lapply(1:300, draw)), lifetimes, row.names = FALSE, na = "")
sets <- split(read.csv(lifetimes), ~set)
write.csv(do.call(rbind, lapply(sets, fit)), file.path(folder, "fits.csv"), row.names = FALSE)
