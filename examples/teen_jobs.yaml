# Build with: replic run examples/teen_jobs.yaml
version: 1
title: Minimum wages in populous counties
question: Did higher minimum wages change teen employment more at the bottom of its distribution than at the top?

data:
  bundled: mpdta

steps:
  - derive: { population: 1000 * exp(lpop) }
  - keep: population >= 10000
    label: Counties of at least 10,000 people

estimates:
  overall:
    title: Overall quantile effects on log teen employment
    method: staggered_qtt
    options: { outcome: lemp, unit: countyreal, time: year, cohort: first.treat, taus: [0.25, 0.5, 0.75], draws: 499 }
    table: aggregate
    table_options: { by: overall }
