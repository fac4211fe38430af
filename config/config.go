// Package config reads the settings into one validated struct. Later sources win: defaults, the
// file, CAYLEYD_* variables, flags.
//
//	settings.go  the table of settings; a new one is a line there and a field of Config
//	config.go    Config, and loading it from the sources
//	file.go      reading the file, and explaining its syntax errors
//	spaces.go    the odd spaces that pasting leaves in a file
//	paths.go     where the file, the state folder and the socket lie by default
package config

import (
	"cmp"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"
)

// Config is the settings. settings.go describes each.
type Config struct {
	Socket, StateDir         string
	MemoryBudget, DiskBudget int64
	Threads                  int
	Device, InstructionSet   string
	IdleExit, UnloadAfter    time.Duration
	Study                    time.Duration
	MaxJobs, MaxConnections  int
	LogLevel                 slog.Level
	LogFormat                string
	MetricsListen            string
	Cluster                  Cluster

	// File is the one that was read, if any.
	File string
	// Values lists each setting as text, with where it came from.
	Values []Value
}

// Cluster is the settings for sharing batches through NATS.
type Cluster struct {
	URL, Name, Credentials string
	CAFile, CertFile       string
	KeyFile                string
	Worker                 bool
	Patience               time.Duration
	// Replicas is how many NATS servers keep a copy of each stream.
	Replicas int
}

// A Source is where a value came from.
type Source string

// The sources.
const (
	FromDefault Source = "default"
	FromFile    Source = "file"
	FromEnv     Source = "env"
	FromFlag    Source = "flag"
)

// A Value is one setting as it stands.
type Value struct {
	Key    string `json:"key"`
	Value  string `json:"value"`
	Source Source `json:"source"`
}

// An Error blames a setting.
type Error struct{ cause error }

func (e *Error) Error() string { return e.cause.Error() }

const envPrefix = "CAYLEYD_"

func envName(key string) string {
	return envPrefix + strings.ToUpper(strings.ReplaceAll(key, ".", "_"))
}

func flagName(key string) string { return strings.NewReplacer("_", "-", ".", "-").Replace(key) }

// AddFlags adds --config and a flag for each setting, or only for those that are named.
func AddFlags(flags *pflag.FlagSet, only ...string) {
	flags.String("config", "", "settings `file` (default: config.yaml in the user's cayleyd folder, if there is one)")
	for _, s := range new(Config).settings() {
		if len(only) == 0 || slices.Contains(only, s.key) {
			flags.String(flagName(s.key), s.fallback, s.help)
		}
	}
}

// Load reads all sources. flags must have been through AddFlags.
func Load(flags *pflag.FlagSet) (*Config, error) {
	c, err := load(flags)
	if err != nil {
		return nil, &Error{err}
	}
	return c, nil
}

func load(flags *pflag.FlagSet) (*Config, error) {
	c, v := new(Config), viper.New()
	named, _ := flags.GetString("config")
	if err := c.readFile(v, cmp.Or(named, os.Getenv(envName("config")))); err != nil {
		return nil, err
	}
	if err := c.refuseUnknown(v); err != nil {
		return nil, err
	}
	for _, s := range c.settings() {
		source, place := FromDefault, "the default"
		v.SetDefault(s.key, s.fallback)
		v.MustBindEnv(s.key, envName(s.key))
		if v.InConfig(s.key) {
			source, place = FromFile, c.File
		}
		if os.Getenv(envName(s.key)) != "" {
			source, place = FromEnv, envName(s.key)
		}
		if flag := flags.Lookup(flagName(s.key)); flag != nil && flag.Changed {
			v.Set(s.key, flag.Value.String())
			source, place = FromFlag, "--"+flag.Name
		}
		text := v.GetString(s.key)
		if _, isList := v.Get(s.key).([]any); isList {
			return nil, fmt.Errorf("%s in %s is a list, but takes one value", s.key, place)
		}
		if err := s.parse(text); err != nil {
			return nil, fmt.Errorf("%s is %q in %s, but %w", s.key, text, place, err)
		}
		c.Values = append(c.Values, Value{s.key, withoutSecrets(text), source})
	}
	return c, c.placeFiles()
}

func (c *Config) refuseUnknown(file *viper.Viper) error {
	var keys []string
	variables := []string{envName("config")}
	for _, s := range c.settings() {
		keys = append(keys, s.key)
		variables = append(variables, envName(s.key))
	}
	for _, key := range file.AllKeys() {
		switch {
		case key == "cluster" && file.Get(key) == nil: // the heading alone, with all below it commented out
		case key == "cluster":
			return fmt.Errorf("cluster in %s has a value, but is a heading for settings such as cluster.nats_url",
				c.File)
		case !slices.Contains(keys, key):
			return fmt.Errorf("%s has the unknown setting %q; the settings are %s",
				c.File, key, strings.Join(keys, ", "))
		}
	}
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if strings.HasPrefix(name, envPrefix) && !slices.Contains(variables, name) {
			return fmt.Errorf("the environment has the unknown setting %s; the settings are %s",
				name, strings.Join(variables, ", "))
		}
	}
	return nil
}

// Source returns where a setting came from.
func (c *Config) Source(key string) Source { return c.value(key).Source }

func (c *Config) value(key string) *Value {
	return &c.Values[slices.IndexFunc(c.Values, func(v Value) bool { return v.Key == key })]
}

// Example returns a settings file in which each setting is explained and commented out.
func Example() string {
	var text strings.Builder
	text.WriteString("# Settings of cayleyd. Each is shown with its default.\n" +
		"# A variable such as CAYLEYD_MEMORY_BUDGET, or a flag such as --memory-budget, overrides this file.\n")
	for _, s := range new(Config).settings() {
		fmt.Fprintf(&text, "\n# %s\n#%s: %s\n", strings.ReplaceAll(s.help, "`", ""), s.key, cmp.Or(s.fallback, `""`))
	}
	return text.String()
}

// Reloaded returns the settings that a running daemon has after reading next, and the keys of those
// that changed but only take effect at a start.
func (c *Config) Reloaded(next *Config) (running *Config, fixed []string) {
	running = new(*next)
	running.Values = slices.Clone(next.Values)
	running.Socket = c.Socket
	running.StateDir = c.StateDir
	running.InstructionSet = c.InstructionSet
	running.LogFormat = c.LogFormat
	running.MetricsListen = c.MetricsListen
	running.Cluster = c.Cluster
	fixedKeys := []string{"socket", "state_dir", "instruction_set", "log_format", "metrics_listen"}
	for i, old := range c.Values {
		if !slices.Contains(fixedKeys, old.Key) && !strings.HasPrefix(old.Key, "cluster.") {
			continue
		}
		running.Values[i] = old
		if old.Value != next.Values[i].Value {
			fixed = append(fixed, old.Key)
		}
	}
	return running, fixed
}
