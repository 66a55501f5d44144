# Build with: replic run examples/schooling.yaml
version: 1
title: The return to schooling
paper: Card (1995), Using geographic variation in college proximity to estimate the return to schooling.
question: How much does a year of schooling raise wages, for men who went on because a college was near?

data:
  bundled: card # for your own data, write for instance `file: survey.dta`

steps:
  - derive:
      region: reg662 + 2 * reg663 + 3 * reg664 + 4 * reg665 + 5 * reg666 + 6 * reg667 + 7 * reg668 + 8 * reg669

estimates:
  two_stage:
    title: Two-stage least squares
    method: instrumental_variables
    options:
      outcome: lwage
      treatment: educ
      instruments: nearc4
      covariates: exper + I(exper**2) + black + south + smsa + smsa66 + C(region)
      covariance: classical
    published:
      - { row: effect, value: "0.132" }
      - { row: effect, column: Std. error, value: "0.055" }
