# Builds the binaries on each platform, packs them into one tarball, and tests that tarball on each.
name: platforms

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  # On Node.js 20, so that its SQLite is packed too. The oldest Ubuntu gives binaries that load on the most systems.
  prebuild:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: linux-x64, os: ubuntu-22.04 }
          - { target: linux-arm64, os: ubuntu-22.04-arm }
          - { target: darwin-x64, os: macos-15-intel }
          - { target: darwin-arm64, os: macos-15 }
          - { target: win32-x64, os: windows-2022 }
          - { target: win32-arm64, os: windows-11-arm }
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - run: npm ci
        env: { VIDTWIN_REQUIRE_NATIVE: '1' }
      - run: node scripts/test.js kernel/
      - run: npm run prepack -- ${{ matrix.target }}
      - uses: actions/upload-artifact@v4
        with:
          name: prebuilt-${{ matrix.target }}
          path: prebuilds
          if-no-files-found: error

  pack:
    needs: prebuild
    runs-on: ubuntu-22.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24 }
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { pattern: prebuilt-*, path: prebuilds, merge-multiple: true }
      - run: mv "$(npm pack --silent)" vidtwin.tgz
      - run: test "$(tar -tzf vidtwin.tgz | grep -c '/vidtwin\.node$')" = 6
      - uses: actions/upload-artifact@v4
        with: { name: tarball, path: vidtwin.tgz }

  test:
    needs: pack
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-15, windows-2022]
        node: [20, 22, 24, 26]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: '${{ matrix.node }}' }
      - if: runner.os == 'Linux'
        run: sudo apt-get update -q && sudo apt-get install -qy --no-install-recommends ffmpeg redis-server
      - if: runner.os == 'macOS'
        run: brew install ffmpeg redis
      - if: runner.os == 'Windows'
        run: choco install ffmpeg --no-progress
      - run: npm ci
      - uses: actions/download-artifact@v4
        with: { name: tarball }
      - run: npm run check:package -- bare slim
        env: { VIDTWIN_TARBALL: vidtwin.tgz }
      # Many tests put shell scripts in front of ffmpeg, or need signals, Unix rights or Redis.
      - if: runner.os == 'Windows'
        run: npm test -- platform/ kernel/ fingerprint/ files/paths files/file-state media/tools store/pairs
      - if: runner.os != 'Windows'
        run: npm test
