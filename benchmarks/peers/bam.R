# One year's pair of fits on a resample, by bam with discrete covariates.
# Arguments: the rows, the smooths, and any third to ask also for the effect without binning.
suppressPackageStartupMessages(library(mgcv))
arguments <- commandArgs(TRUE)
rows <- read.csv(arguments[1])
rows$group <- ordered(rows$group, c("none", "5B", "ZRR", "ZRR&5B"))
pair <- function(...) suppressWarnings(list(
  bam(as.formula(paste("y ~ group +", arguments[2], "+ te(SIZE, DENSITY, by = group)")), data = rows[rows$y != 0, ], ...),
  bam(as.formula(paste("y != 0 ~ group +", arguments[2])), binomial(), rows, ...)
))
effect <- function(fits) {
  treated <- rows[rows$group == "ZRR&5B", ]
  expected <- function(group) {
    treated$group[] <- group
    predict(fits[[1]], treated) * predict(fits[[2]], treated, type = "response")
  }
  mean(expected("ZRR&5B") - expected("none"))
}
fits <- pair(discrete = TRUE)
if (length(arguments) > 2) {
  cat(sprintf('{"binned": %f, "unbinned": %f}\n', effect(fits), effect(pair(chunk.size = 1e6))))
} else {
  cat(sprintf('{"seconds": %f}\n', sum(system.time(pair(discrete = TRUE))[1:2])))
}
