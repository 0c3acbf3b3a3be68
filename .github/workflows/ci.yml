name: Tests and bundles

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # pip cannot always clone a shallow checkout
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Lint, types, installs and tests
        if: runner.os == 'Linux'
        run: .ci/run
      - name: Tests
        if: runner.os != 'Linux'
        run: python run.py test

  # It does not wait for the tests, so that a failure on one system can be examined with its bundle.
  bundle:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install Qt's libraries, which go into the bundle
        if: runner.os == 'Linux'
        run: |
          python -m pip install --no-deps .
          sudo apt-get update
          python -c 'from dwin_da.app.qtcheck import BASE_LIBRARIES, X11_LIBRARIES
          print(*BASE_LIBRARIES.values(), *X11_LIBRARIES.values())' |
            xargs sudo apt-get install -y --no-install-recommends xvfb xauth
      - name: Make the bundle
        run: python run.py bundle
      - name: Unpack the bundle and try it
        run: |
          unzip -q dist/*.zip -d unpacked
          case $RUNNER_OS in
            Linux) xvfb-run -a python .ci/try_install.py --window unpacked/dwin-da/dwin-da ;;
            Windows) python .ci/try_install.py --window unpacked/dwin-da/dwin-da.exe ;;
            macOS)
              codesign --verify --deep unpacked/dwin-da/dwin-da.app
              python .ci/try_install.py --window unpacked/dwin-da/dwin-da
              ;;
          esac
      - uses: actions/upload-artifact@v6
        if: ${{ !cancelled() }}
        with:
          name: dwin-da-${{ runner.os }}-${{ runner.arch }}
          path: dist/*.zip
          if-no-files-found: error
          compression-level: 0
