# Needs the `cluster` extra. Each rule asks for its own threads, memory and time.
# Add your site's own, as in: --default-resources slurm_account=lab slurm_partition=short
executor: slurm
jobs: 100
cores: 800
keep-going: true
retries: 1 # a second attempt asks for twice the memory and time
latency-wait: 60
