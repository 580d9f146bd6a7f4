# From the top of the checkout: conda env create -f envs/conda.yaml
# Run Snakemake inside it. The Snakefile imports projavg itself, so --use-conda is refused.
name: projavg
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e ..
