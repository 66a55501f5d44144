# One year's pair of fits on a resample, by bam with discrete covariates. Arguments: the rows, and the smooths.
suppressPackageStartupMessages(library(mgcv))
arguments <- commandArgs(TRUE)
rows <- read.csv(arguments[1])
rows$group <- ordered(rows$group, c("none", "5B", "ZRR", "ZRR&5B"))
pair <- function() list(
  bam(as.formula(paste("y ~ group +", arguments[2], "+ te(SIZE, DENSITY, by = group)")), data = rows[rows$y != 0, ], discrete = TRUE),
  bam(as.formula(paste("y != 0 ~ group +", arguments[2])), binomial(), rows, discrete = TRUE)
)
fits <- suppressWarnings(pair())
seconds <- sum(system.time(suppressWarnings(pair()))[1:2])
expected <- function(group) {
  rows$group[] <- group
  predict(fits[[1]], rows) * predict(fits[[2]], rows, type = "response")
}
cat(sprintf('{"seconds": %f, "effect": %f}\n', seconds, mean((expected("ZRR&5B") - expected("none"))[rows$group == "ZRR&5B"])))
