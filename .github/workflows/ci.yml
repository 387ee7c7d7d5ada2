name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  checks:
    if: github.event_name == 'push' || github.event_name == 'pull_request'
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: regression
          path: build/regress
      # .ci/run has built it, with `make fpga BOARD=icebreaker`.
      - uses: actions/upload-artifact@v4
        with:
          name: icebreaker-bitstream
          path: out/fpga
          if-no-files-found: error

  signoff:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - run: make signoff
