name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run
      - run: make figures
      - name: The rebuilt tables are those in the repository
        run: git diff --exit-code -- '*.csv'

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: pip install -r requirements.txt -e .
      # The other tests send POSIX signals, set resource limits or drive Chromium.
      - run: >-
          python -m pytest -n auto --dist loadfile tests/models tests/analysis tests/io tests/plots
          tests/test_properties.py tests/explorer --ignore tests/explorer/test_page.py
          tests/report --ignore tests/report/test_browser.py
      - run: lhtools build --out rebuilt
      - name: The rebuilt tables are those in the repository
        run: python -m tests.rebuilt_tables rebuilt
