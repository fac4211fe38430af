version: "2"
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, durationcheck, errorlint, misspell, nolintlint, unconvert, unparam, usetesting, wastedassign]
  settings:
    staticcheck:
      # ST1003 would rename the fields that mirror Vulkan's.
      checks: [all, -ST1003]
    depguard:
      # Imports run one way; docs/architecture.md has the table.
      rules:
        puzzle:
          files: ["${base-path}/puzzle/**", "${base-path}/internal/{catalogue,group,limits,perm}/**"]
          list-mode: lax
          allow:
            - github.com/cayleyd/cayleyd/puzzle
            - github.com/cayleyd/cayleyd/internal/catalogue
            - github.com/cayleyd/cayleyd/internal/cycletext
            - github.com/cayleyd/cayleyd/internal/group
            - github.com/cayleyd/cayleyd/internal/later
            - github.com/cayleyd/cayleyd/internal/limits
            - github.com/cayleyd/cayleyd/internal/perm
            - github.com/cayleyd/cayleyd/internal/shape
          deny: [{pkg: github.com/cayleyd/cayleyd, desc: puzzle stands alone}]
        library:
          files: ["${base-path}/kernel/**", "${base-path}/combolib/**", "${base-path}/search/**", "${base-path}/vk/**", "!$test"]
          deny:
            - {pkg: github.com/cayleyd/cayleyd/persist, desc: the library needs no disk}
            - {pkg: github.com/cayleyd/cayleyd/daemon, desc: the library needs no daemon}
            - {pkg: github.com/cayleyd/cayleyd/config, desc: the library has no settings}
            - {pkg: github.com/cockroachdb/pebble, desc: no search code imports a database}
            - {pkg: go.etcd.io/bbolt, desc: no search code imports a database}
        methods:
          files: ["${base-path}/search/internal/methods/*/*.go", "!$test"]
          deny:
            - {pkg: github.com/cayleyd/cayleyd/search/internal/methods, desc: a method knows of no other}
            - {pkg: github.com/cayleyd/cayleyd/search/internal/portfolio, desc: a method owns neither the time nor the result}
        portfolio:
          files: ["${base-path}/search/internal/portfolio/*.go", "!$test"]
          deny:
            - {pkg: github.com/cayleyd/cayleyd/search/internal/methods, desc: the portfolio is handed the table}
            - {pkg: github.com/cayleyd/cayleyd/search/internal/graph, desc: the portfolio knows no shapes}
        schedule:
          files: ["${base-path}/daemon/internal/schedule/*.go"]
          deny:
            - {pkg: net/http, desc: HTTP belongs to package server}
        client:
          files: ["${base-path}/ctl/**"]
          deny:
            - {pkg: github.com/cayleyd/cayleyd/daemon$, desc: the client speaks to the daemon through daemon/api}
            - {pkg: github.com/cayleyd/cayleyd/persist, desc: only the daemon opens the state folder}
formatters:
  enable: [gofmt, golines]
  settings:
    golines: {max-len: 120, tab-len: 1, reformat-tags: false, chain-split-dots: false}
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
