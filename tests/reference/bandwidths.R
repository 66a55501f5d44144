# Writes bandwidths.csv. Run from this folder: Rscript bandwidths.R
psid <- read.csv("../../src/replic/data/bundled/psid.csv.gz")
change <- unlist(tapply(log(psid$wage), psid$id, diff))
samples <- list(change = change[change != 0], log_wage = log(psid$wage[psid$year == 1982]))
bandwidth <- sapply(samples, function(x) suppressWarnings(bw.bcv(x, nb = 100000L, tol = 1e-7)))
write.csv(data.frame(sample = names(samples), bandwidth), "bandwidths.csv", row.names = FALSE)
