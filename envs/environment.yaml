# conda env create --file envs/environment.yaml
# conda supplies Python. The packages come from the lock, so they are the very wheels of ./run.
name: harmonic-extension
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.lock
      - --editable ..
