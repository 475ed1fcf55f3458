# Checks the claims in the experiments, puts the verdict in the job's summary, and keeps the report.
#
# Set the repository variable MLFV_REPORT to one version of mlfv-report, in either form:
#   the address or the path of its wheel for Linux on x86-64, which installs in seconds
#   git+https://ADDRESS@COMMIT, which is compiled once and then kept in the cache
name: Report

on: [push, pull_request]

permissions:
  contents: read

defaults:
  run:
    # Naming the shell turns on pipefail, so that a failed claim fails the job.
    shell: bash

env:
  EXPERIMENTS: experiments
  MLFV_REPORT: ${{ vars.MLFV_REPORT }}

jobs:
  report:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - id: cache
        uses: actions/cache/restore@v5
        with:
          path: .mlfv-report-wheel
          key: mlfv-report-${{ runner.os }}-${{ env.MLFV_REPORT }}
      - name: Fetch or build the wheel
        if: steps.cache.outputs.cache-hit != 'true'
        run: |
          : "${MLFV_REPORT:?set this repository variable, as the head of the workflow explains}"
          python3 -m pip wheel --no-deps --wheel-dir .mlfv-report-wheel "$MLFV_REPORT"
      # Saved now, since a job that fails on a claim would save nothing at its end.
      - if: steps.cache.outputs.cache-hit != 'true'
        uses: actions/cache/save@v5
        with:
          path: .mlfv-report-wheel
          key: ${{ steps.cache.outputs.cache-primary-key }}
      - name: Install
        run: pipx install .mlfv-report-wheel/*.whl
      - name: Recompute
        run: mlfv-report all --experiments "$EXPERIMENTS" 2>&1 | sed 's/^/    /' | tee -a "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: report
          path: output
          include-hidden-files: true
