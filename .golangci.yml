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
          files: ["**/puzzle/**"]
          list-mode: lax
          allow: [github.com/cayleyd/cayleyd/puzzle]
          deny: [{pkg: github.com/cayleyd/cayleyd, desc: puzzle stands alone}]
        library:
          files: ["**/kernel/**", "**/combolib/**", "**/search/**", "**/vk/**"]
          deny:
            - {pkg: github.com/cayleyd/cayleyd/persist, desc: the library needs no disk}
            - {pkg: github.com/cayleyd/cayleyd/daemon, desc: the library needs no daemon}
            - {pkg: github.com/cayleyd/cayleyd/config, desc: the library has no settings}
            - {pkg: github.com/cockroachdb/pebble, desc: no search code imports a database}
            - {pkg: go.etcd.io/bbolt, desc: no search code imports a database}
        client:
          files: ["**/ctl/**"]
          deny:
            - {pkg: github.com/cayleyd/cayleyd/daemon$, desc: the client speaks to the daemon through daemon/api}
            - {pkg: github.com/cayleyd/cayleyd/persist, desc: only the daemon opens the state folder}
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
