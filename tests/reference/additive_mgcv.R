# Fits one model with mgcv for additive_cases.py. Arguments: a folder of data, the family, the formula, the groups.
suppressPackageStartupMessages(library(mgcv))
arguments <- commandArgs(TRUE)
setwd(arguments[1])
read <- function(file) {
  rows <- read.csv(file, stringsAsFactors = TRUE)
  rows$group <- ordered(rows$group, strsplit(arguments[4], ",")[[1]])
  rows
}
family <- if (arguments[2] == "logit") binomial() else gaussian()
# In one chunk, since bam would otherwise place the knots on a subsample.
fit <- bam(as.formula(arguments[3]), family, read("rows.csv"), method = "fREML", chunk.size = 1e6)
predicted <- predict(fit, read("points.csv"), type = "response", se.fit = TRUE)
outputs <- list(
  edf = sum(fit$edf), terms = summary(fit)$edf, fit = predicted$fit, error = predicted$se.fit,
  fitted = fitted(fit), spread = sd(fitted(fit))
)
for (name in names(outputs)) writeLines(format(outputs[[name]], digits = 8), name)
