name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      image: node:22-bookworm
      # Tests cut programs off from the network with `unshare --net`, and wait for orphans to be reaped.
      options: --init --cap-add=SYS_ADMIN --cap-add=NET_ADMIN
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # .ci/check-release reads the released commits
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

  # Telex is untested on these systems, so a failure here is shown and stops nothing.
  other-systems:
    continue-on-error: true
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v5
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.9.6
      - run: deno task test

  publish:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: check
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
    steps:
      - uses: actions/checkout@v5
      - uses: denoland/setup-deno@v2
        with:
          deno-version: v2.9.6
      - name: Check that the tag names the package's version
        run: test "$GITHUB_REF_NAME" = "v$(jq -r .version deno.json)"
      - run: deno publish
