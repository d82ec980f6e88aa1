name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  MIPSOLVE_THREADS: "1"
  PIP_DISABLE_PIP_VERSION_CHECK: "1"

defaults:
  run:
    shell: bash

jobs:
  checks:
    name: Lint, soak and installations
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: .ci/run

  tests:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.15"]
        include:
          - { os: ubuntu-24.04-arm, python: "3.13" }
          - { os: macos-15-intel, python: "3.13" } # the newest that has Numba there
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}

      - name: Install as a user does, which builds the kernels
        run: python -m pip install .

      - name: Solve without a wait, and then tune the kernels to this processor
        working-directory: instances # so that the installed package is imported, and not the checkout
        run: |
          notices=$(python -c "import mipsolve; mipsolve.solve(mipsolve.read('manne.lp'))" 2>&1)
          echo "$notices"
          test -z "$notices"
          mipsolve compile

      - name: Install the test tools
        run: python -m pip install -e ".[compile]" highspy pytest pytest-xdist

      - name: Install the optional packages that this Python has wheels of
        run: |
          for extra in cluster cvxpy exact linopy optlang pulp pyomo tables; do
            python -m pip install -q --only-binary :all: -e ".[$extra]" || echo "::warning::The extra $extra is not tested"
          done

      - run: python -m pytest -q -rs -n auto
