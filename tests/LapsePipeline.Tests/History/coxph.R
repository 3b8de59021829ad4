# The effect of paying by debit, from start and stop rows. Arguments: those rows, an output folder.
arguments <- commandArgs(trailingOnly = TRUE)
episodes <- read.csv(arguments[1])
fit <- survival::coxph(survival::Surv(start, stop, event) ~ pay, data = episodes, ties = "efron")
effect <- data.frame(estimate = unname(coef(fit)), std_error = sqrt(vcov(fit)[1, 1]))
write.csv(effect, file.path(arguments[2], "effect.csv"), row.names = FALSE, quote = FALSE)
