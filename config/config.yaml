# Settings of a build. Override any of them for one run: snakemake --config seed=2 "wage={draws: 5000}"
version: 1
preset: full # or quick, which applies quick.yaml on top of this file
seed: 1
study_files: [] # your own studies, such as [examples/schooling.yaml]
strict: false # true makes an absent data file an error

wage:
  draws: 1000 # resamples of people, for the average partial effect
  simulation_draws: 1000 # bootstrap draws per simulated sample, as in the paper
  simulation_samples: 1000 # samples behind Figure 3; the paper does not say
  scenario_size: 1000 # sample size of Figure 2; the paper does not say

rural:
  draws: 1000 # resamples of municipalities, as in the papers
  stand_in_draws: 200 # in their place for the yearly models, when the data are simulated

progresa:
  draws: 499 # resamples of villages for each sample, as in the paper

qtt:
  replications: 2000 # of each simulation design
  draws: 999 # resamples of counties in the application

designs:
  draws: 499 # for the estimators that have no analytic errors
