# Few draws, to try the workflow: snakemake --cores 8 --config preset=quick
wage:
  draws: 100
  simulation_draws: 250
  simulation_samples: 40
rural:
  draws: 20
  stand_in_draws: 10
progresa:
  draws: 20
qtt:
  replications: 50
  draws: 40
designs:
  draws: 20
