# snakemake --profile profiles/slurm
# Each rule declares its own memory and run time. See docs/workflow.md for a partition, an account or larger data.
executor: slurm
jobs: 100
# A shared file system may show a node's files late.
latency-wait: 60
