# The same packages as ./run installs: conda env create -f environment.yml
name: fishery-compendium
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -r requirements.lock
      - -e .
