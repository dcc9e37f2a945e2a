name: CI
on:
  push:
  pull_request:
  workflow_dispatch:
permissions:
  contents: read
jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 25
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.12", "3.13"]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: .ci/run
      - run: .venv/bin/pytest -m slow -k every_pin_has_a_wheel
        if: matrix.python == '3.11'

  # The commands that need no make, as docs/install.md gives them.
  others:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        system: [macos-latest, macos-15-intel, windows-latest]
        python: ["3.11", "3.13"]
    defaults:
      run:
        shell: bash
    env:
      BIN: ${{ startsWith(matrix.system, 'windows') && '.venv/Scripts' || '.venv/bin' }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: python envs/install.py
      - run: $BIN/dhng reproduce check_reference
      - run: $BIN/pytest --numprocesses auto tests/model tests/pricing tests/estimation tests/io/download

  # Snakemake does not install on this Python, so only the library is tried.
  library:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.14"
      - run: pip install ".[dev]"
      - run: pytest --numprocesses auto tests/model tests/pricing tests/estimation
