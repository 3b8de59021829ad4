# The peer for the flexible fit: terms of the same kinds and about the same sizes, by mgcv's bam.
#   Rscript bam.R FILE    prints the seconds of its second fit
suppressMessages(library(mgcv))
cells <- read.table(commandArgs(TRUE)[1], sep = "|", stringsAsFactors = TRUE,
                    col.names = c("age", "score", "month", "at_risk", "lapses"))
cells <- transform(cells, root = sqrt(month + 0.5), phase = factor(month %% 12), step = factor(month),
                   group = interaction(age, score), rate = lapses / at_risk)

model <- rate ~ age + score + s(root, bs = "ps", k = 15) + s(phase, bs = "re") + s(step, bs = "re") +
  s(root, age, bs = "fs", k = 9) + s(root, score, bs = "fs", k = 9) + s(root, group, bs = "fs", k = 7) +
  s(phase, age, bs = "re") + s(phase, score, bs = "re")
fit <- function() suppressWarnings(bam(model, binomial("cloglog"), cells, weights = at_risk, discrete = TRUE))

invisible(fit())
cat(system.time(fit())[["elapsed"]], "\n")
