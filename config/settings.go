package config

import (
	"errors"
	"fmt"
	"net"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
)

// A setting is declared once, here, for the file, the environment, the flags and the example.
type setting struct {
	key, fallback, help string
	parse               func(text string) error
}

func (c *Config) settings() []setting {
	k := &c.Cluster
	return []setting{
		{"socket", "", "`path` of the daemon's Unix socket (default: in the user's runtime folder)", text(&c.Socket)},
		{"state_dir", "", "`folder` for jobs and knowledge (default: in the user's state folder)", text(&c.StateDir)},
		{"memory_budget", "2GiB", "`size` of memory for searches and knowledge together",
			size(&c.MemoryBudget, 128<<20)},
		{"disk_budget", "16GiB", "`size` on disk for knowledge; past it, the least recently used goes",
			size(&c.DiskBudget, 1<<20)},
		{"threads", "0", "`number` of threads for a search; 0 is all processors", number(&c.Threads, 0, 4096)},
		{"device", "auto", "`device` for requests that name none: auto, cpu or vulkan",
			choice(&c.Device, "auto", "cpu", "vulkan")},
		{"instruction_set", "auto", "best CPU `code` to use: auto, avx512, avx2 or go",
			choice(&c.InstructionSet, "auto", "avx512", "avx2", "go")},
		{"idle_exit", "0s", "`time` without a request or job after which the daemon exits; 0s is never",
			duration(&c.IdleExit)},
		{"unload_after", "10m", "`time` after which unused knowledge leaves memory; 0s is never",
			duration(&c.UnloadAfter)},
		{"study", "2m", "most idle `time` that goes into preparing each puzzle that was asked about, or off",
			durationOrOff(&c.Study)},
		{"max_jobs", "1024", "`number` of unfinished jobs past which new ones are refused",
			number(&c.MaxJobs, 1, 1<<20)},
		{"max_connections", "512", "`number` of open connections past which new ones are refused",
			number(&c.MaxConnections, 1, 1<<16)},
		{"log_level", "info", "least `level` to log: debug, info, warn or error", func(text string) error {
			return explain(c.LogLevel.UnmarshalText([]byte(text)), "must be debug, info, warn or error")
		}},
		{"log_format", "text", "`format` of the log: text or json", choice(&c.LogFormat, "text", "json")},
		{"metrics_listen", "", "TCP `address` that serves /metrics alone, such as 127.0.0.1:9477 (default: none)",
			address(&c.MetricsListen)},
		{"cluster.nats_url", "", "`URL` of a NATS server with JetStream, to share batches (default: no cluster)",
			text(&k.URL)},
		{"cluster.name", "cayleyd", "`name` that the daemons of one cluster share", name(&k.Name)},
		{"cluster.worker", "true", "`whether` this daemon solves the cluster's rows", boolean(&k.Worker)},
		{"cluster.patience", "30s", "`time` after which a silent worker's row goes to another",
			atLeast(&k.Patience, time.Second)},
		{"cluster.replicas", "1", "`number` of NATS servers that keep a copy of the queue", number(&k.Replicas, 1, 5)},
		{"cluster.credentials", "", "NATS credentials `file`", text(&k.Credentials)},
		{"cluster.ca_file", "", "`file` of certificate authorities that sign the NATS server's certificate",
			text(&k.CAFile)},
		{"cluster.cert_file", "", "`file` with this daemon's TLS certificate", text(&k.CertFile)},
		{"cluster.key_file", "", "`file` with that certificate's key", text(&k.KeyFile)},
	}
}

// explain replaces a parser's error by what was expected.
func explain(err error, expected string) error {
	if err != nil {
		return errors.New(expected)
	}
	return nil
}

func text(into *string) func(string) error {
	return func(text string) error {
		*into = text
		return nil
	}
}

func choice(into *string, choices ...string) func(string) error {
	return func(text string) error {
		*into = text
		if !slices.Contains(choices, text) {
			return fmt.Errorf("must be one of %s", strings.Join(choices, ", "))
		}
		return nil
	}
}

func number(into *int, least, most int) func(string) error {
	return func(text string) (err error) {
		*into, err = strconv.Atoi(text)
		if err != nil || *into < least || *into > most {
			return fmt.Errorf("must be a whole number from %d to %d", least, most)
		}
		return nil
	}
}

func size(into *int64, least uint64) func(string) error {
	return func(text string) error {
		bytes, err := humanize.ParseBytes(text)
		*into = int64(bytes)
		if err != nil || bytes < least || bytes > 1<<60 {
			return fmt.Errorf("must be a size such as 4GiB, of at least %s", humanize.IBytes(least))
		}
		return nil
	}
}

func duration(into *time.Duration) func(string) error { return atLeast(into, 0) }

func durationOrOff(into *time.Duration) func(string) error {
	return func(text string) error {
		if text == "off" || text == "false" { // which is how some YAML writers spell off
			text = "0s"
		}
		return explain(duration(into)(text), "must be off, or a time such as 90s or 10m")
	}
}

func atLeast(into *time.Duration, least time.Duration) func(string) error {
	return func(text string) (err error) {
		*into, err = time.ParseDuration(text)
		if err != nil || *into < least {
			return fmt.Errorf("must be a time such as 90s or 10m, of at least %v", least)
		}
		return nil
	}
}

func boolean(into *bool) func(string) error {
	return func(text string) (err error) {
		*into, err = strconv.ParseBool(text)
		return explain(err, "must be true or false")
	}
}

func address(into *string) func(string) error {
	return func(text string) (err error) {
		*into = text
		if text != "" {
			_, _, err = net.SplitHostPort(text)
		}
		return explain(err, "must be an address such as 127.0.0.1:9477")
	}
}

func name(into *string) func(string) error {
	return func(text string) error {
		*into = text
		const allowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-"
		if text == "" || strings.Trim(text, allowed) != "" {
			return errors.New("may only have letters, digits and hyphens")
		}
		return nil
	}
}

// withoutSecrets hides the user and password of any URL in a value.
func withoutSecrets(text string) string {
	if !strings.Contains(text, "@") {
		return text
	}
	return regexp.MustCompile(`(^|://|,)[^/,]*@`).ReplaceAllString(text, "${1}***@")
}
