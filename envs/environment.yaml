# The pinned environment for conda users. After creating it: pip install --no-deps --editable .
name: dhng
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
