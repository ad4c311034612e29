version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - errorlint
    - gocritic
    - makezero
    - misspell
    - nilerr
    - nolintlint
    - rowserrcheck
    - sqlclosecheck
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    misspell:
      locale: UK
      mode: restricted
      ignore-rules: [normalized]
    errcheck:
      # Progress and messages are written on a best-effort basis; results are not written with these.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
  exclusions:
    rules:
      # A deferred Close is of something that was only read; writers check theirs.
      - linters: [errcheck]
        source: '^\s*defer (\S+\.Close\(\)|os\.Remove(All)?\(.*\))$'
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
