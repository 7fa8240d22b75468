name: Test and build

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test-and-build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: astral-sh/setup-uv@v6
        with:
          python-version: "3.12"
      - name: Test, lint and check types
        if: runner.os == 'Linux'
        run: |
          uv sync --frozen
          sudo apt-get -qq update
          sudo .venv/bin/python -m sojourn_gui.system_libraries
          .ci/run
      - name: Test
        if: runner.os != 'Linux'
        run: uv run --frozen pytest --numprocesses auto
      - name: Build the application, and try it
        run: uv run --frozen --no-dev --group application tools/build_application.py
      - uses: actions/upload-artifact@v4
        with:
          name: sojourn-${{ runner.os }}
          path: |
            dist/*.zip
            dist/*.tar.gz
