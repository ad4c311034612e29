name: hive
on: [push, pull_request]
permissions:
  contents: read
jobs:
  scenario:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version-file: go.mod
      - run: go install ./cmd/testbed
      - run: testbed cluster up
      - run: testbed run lsr-paper --backend hive --verify --set dataset.scale=0.01 --out results
      - run: testbed run .ci/exp_table.yaml --backend hive --verify
      - if: failure()
        run: testbed cluster logs
      - uses: actions/upload-artifact@v4
        with:
          name: results
          path: results
