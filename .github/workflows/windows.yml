name: Windows

on:
  workflow_dispatch:
  push:
    branches: [main]
    tags: ["v*"]

permissions:
  contents: read

jobs:
  tests:
    runs-on: windows-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python installer/start.py test --numprocesses=2 --dist=loadfile

  bundle:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --yes --no-progress
      - name: Build the archive and the installer
        run: python installer/build.py bundle
      - name: Smoke-test the archive and the installer
        run: python installer/build.py smoke
      - uses: actions/upload-artifact@v4
        with:
          name: sequela-windows
          path: dist/
          compression-level: 0
          if-no-files-found: error
