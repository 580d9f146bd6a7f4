# From the top of the checkout: conda env create -f envs/conda.yaml
name: projavg
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e ..
