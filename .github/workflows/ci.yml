name: CI
on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        command: [.ci/run, make cross, make consumers, make wheel]
    name: ${{ matrix.command }}
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      # Without git, the checkout would be a plain folder. The commands install all else.
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git make
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory '*'
      - run: ${{ matrix.command }}
