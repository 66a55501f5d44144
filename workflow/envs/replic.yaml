# Used only with --software-deployment-method conda. `make` builds the same environment with venv.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --editable ../..
