# The only job that contacts the publishers. GitHub disables a scheduled file after 60 idle days, with all its
# other jobs, so this one stands alone.
name: Publishers' addresses
on:
  workflow_dispatch:
  schedule:
    - cron: "17 6 * * 2"
permissions:
  contents: read
jobs:
  addresses:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: python envs/install.py
      - run: .venv/bin/python .github/check_addresses.py
