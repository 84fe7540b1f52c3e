# ./run snakemake --profile profiles/slurm
# The checkout, with its .venv, must be on a file system that the nodes share.
executor: slurm
jobs: 100
latency-wait: 60
# default-resources:
#   slurm_account: your-account
#   slurm_partition: your-partition
