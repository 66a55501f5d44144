# Writes designs.csv with Matching, quantreg, AER and mgcv. Run from this folder: Rscript designs.R
suppressPackageStartupMessages({ library(Matching); library(quantreg); library(AER); library(mgcv) })
bundled <- function(name) read.csv(sprintf("../../src/replic/data/bundled/%s.csv.gz", name))
values <- list()

men <- subset(bundled("lalonde"), sample == "nsw")
for (target in c("ATT", "ATE")) for (neighbours in c(1, 4)) {
  fit <- Match(men$re78, men$treat, men[c("age", "education", "re75")], estimand = target, M = neighbours,
               Var.calc = 1, distance.tolerance = 1e-12)
  values[[paste("match", target, neighbours)]] <- c(fit$est, fit$se)
}

card <- bundled("card")
fit <- ivreg(lwage ~ educ + exper + black | nearc4 + nearc2 + exper + black, data = card)
values$iv <- c(coef(fit)["educ"], sqrt(vcov(fit)["educ", "educ"]), sqrt(vcovHC(fit, type = "HC1")["educ", "educ"]),
               waldtest(lm(educ ~ nearc4 + nearc2 + exper + black, card), 1:2, vcov = function(m) vcovHC(m, "HC1"))$F[2])

plans <- bundled("k401k")
chance <- mean(plans$e401k)
expected <- fitted(lm(e401k ~ p401k * poly(nettfa, 2), plans))
kappa <- with(plans, pmax(1 - p401k * (1 - expected) / (1 - chance) - (1 - p401k) * expected / chance, 0))
values$iv_quantiles <- coef(rq(nettfa ~ p401k + inc + age, c(0.25, 0.5, 0.75), plans[kappa > 0, ], weights = kappa[kappa > 0]))["p401k", ]

psid <- transform(bundled("psid"), y = log(wage), id = factor(id), union = as.numeric(union == "yes"))
fit <- gam(list(y ~ union + s(experience, bs = "cr") + s(weeks, bs = "cr"), ~ s(experience, bs = "cr")), gaulss(b = 0), psid)
shown <- predict(fit, data.frame(union = 0, experience = c(3, 10, 20, 30, 45), weeks = 48), type = "response")
values$gaulss <- c(sum(fit$edf), AIC(fit), shown[, 1], 1 / shown[, 2])
few <- droplevels(psid[1:420, ])
fit <- gam(list(y ~ experience + s(id, bs = "re"), ~ 1), gaulss(b = 0), few)
values$random <- c(sum(fit$edf), coef(fit)["experience"], sqrt(vcov(fit)["experience", "experience"]))
few$zone <- factor(few$education)
levels <- levels(few$zone)
chain <- setNames(lapply(seq_along(levels), function(k) intersect(c(k - 1, k + 1), seq_along(levels))), levels)
fit <- gam(list(y ~ s(zone, bs = "mrf", xt = list(nb = chain)), ~ 1), gaulss(b = 0), few)
values$field <- c(sum(fit$edf), predict(fit, data.frame(zone = levels))[, 1])

write.csv(data.frame(name = rep(names(values), lengths(values)), value = unlist(values, use.names = FALSE)), "designs.csv", row.names = FALSE)
