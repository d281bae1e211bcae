# This workflow has not been run on GitHub. The tests of tstest-kit run its shell steps in a local repository.
name: Performance

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  performance:
    runs-on: ubuntu-latest
    steps:
      # A pull request is checked out as a merge into its base, so its first parent is the version to compare with.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci

      # A cache never changes, so each run on main saves a new one, and the prefix finds the latest.
      - name: Restore the history
        uses: actions/cache/restore@v4
        with:
          path: records
          key: records-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: records-

      # Exits with 1 on a regression. The table goes to the job summary by itself.
      - name: Gate the pull request
        if: github.event_name == 'pull_request'
        run: |
          mkdir -p records
          npx tstest test/ --against HEAD^1 --history records \
            --save report/run.json --markdown report/report.md --html report/index.html

      - name: Add this commit to the history
        if: github.event_name == 'push'
        run: |
          npx tstest test/ --save "records/$(date -u +%Y%m%dT%H%M%S)-$GITHUB_SHA.json"
          ls -r records/*.json | tail -n +101 | xargs rm -f
      - name: Keep the history
        if: github.event_name == 'push'
        uses: actions/cache/save@v4
        with:
          path: records
          key: records-${{ github.run_id }}-${{ github.run_attempt }}

      # The two newest records come from different runners, so this step informs and does not gate.
      - name: Draw the trend
        if: github.event_name == 'push'
        continue-on-error: true
        run: |
          if [ "$(ls records | wc -l)" -ge 2 ]; then
            npx tstest compare records --html report/index.html
          fi

      - name: Upload the report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: performance-report
          path: report
          if-no-files-found: ignore
