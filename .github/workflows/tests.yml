name: Tests

on:
  push:
  pull_request:
  schedule:
    - cron: "23 5 * * 1" # Mondays, with the newest dependencies
  workflow_dispatch:
    inputs:
      newest:
        description: Use the newest dependencies, as the weekly run does
        type: boolean

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.15"] # the oldest that the course supports, and the newest that JAX does
    # Debian, because Ubuntu has Chromium only as a snap.
    container:
      image: python:${{ matrix.python }}-bookworm
      options: --init # reaps the workers that tests kill
    env:
      NEWEST: ${{ github.event_name == 'schedule' || inputs.newest == true }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Install a browser and an outside engine
        run: |
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends chromium fonts-dejavu-core grhino
      - name: Let every dependency rise to its newest release
        if: env.NEWEST == 'true'
        run: sed -i 's/==/>=/' requirements*.txt
      - name: Test
        run: python course.py test
      - name: List the versions that were tested
        if: always()
        run: .venv/bin/python -m pip freeze
      - name: Check style and types
        if: env.NEWEST != 'true' && matrix.python == '3.11'
        run: |
          .venv/bin/ruff check .
          .venv/bin/ruff format --check .
          .venv/bin/lint-imports
          .venv/bin/mypy
