version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, intrange, misspell, nolintlint, unconvert, usestdlibvars, wastedassign]
  settings:
    misspell:
      locale: UK
      mode: restricted
      ignore-rules: [synchronization] # in the title of a paper
  exclusions:
    rules:
      - linters: [staticcheck] # these are deprecated only for other modules
        text: 'SA1019: .*(seq|tw|cmb|ctw)\.Run is deprecated'
formatters:
  enable: [gofmt]
