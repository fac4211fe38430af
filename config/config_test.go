package config

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/pflag"
)

// newHome makes an empty folder the home and the working folder, and clears every variable that Load reads.
func newHome(t *testing.T) string {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, envPrefix) || strings.HasPrefix(name, "XDG_") {
			t.Setenv(name, "") // which has it put back
			_ = os.Unsetenv(name)
		}
	}
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Chdir(home)
	return home
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
}

func loadWith(args ...string) (*Config, error) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	AddFlags(flags)
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	return Load(flags)
}

func mustLoad(t *testing.T, args ...string) *Config {
	t.Helper()
	c, err := loadWith(args...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestLaterSourcesWin(t *testing.T) {
	newHome(t)
	write(t, ".config/cayleyd/config.yaml", "threads: 1\nmax_jobs: 1\ncluster:\n  replicas: 3\n")
	t.Setenv("CAYLEYD_THREADS", "2")
	t.Setenv("CAYLEYD_MAX_JOBS", "2")
	c := mustLoad(t, "--threads", "3")
	for key, want := range map[string]struct {
		got, value int
		source     Source
	}{
		"max_connections":  {c.MaxConnections, 512, FromDefault},
		"cluster.replicas": {c.Cluster.Replicas, 3, FromFile},
		"max_jobs":         {c.MaxJobs, 2, FromEnv},
		"threads":          {c.Threads, 3, FromFlag},
	} {
		if want.got != want.value || c.Source(key) != want.source {
			t.Errorf("%s is %d from %s, want %d from %s", key, want.got, c.Source(key), want.value, want.source)
		}
	}
}

func TestValuesAreReadInTheirUnits(t *testing.T) {
	newHome(t)
	write(t, "a.toml", "memory_budget = '1GiB'\ndisk_budget = '2 GB'\nstudy = 'off'\nidle_exit = '90s'\n")
	c := mustLoad(t, "--config", "a.toml")
	if c.MemoryBudget != 1<<30 || c.DiskBudget != 2e9 || c.Study != 0 || c.IdleExit != 90*time.Second {
		t.Errorf("got %+v", c)
	}
}

func TestAnErrorNamesTheSettingAndItsPlace(t *testing.T) {
	newHome(t)
	for text, want := range map[string]string{
		"threads: -1":             `threads is "-1" in a.yaml, but must be a whole number from 0 to 4096`,
		"memory_budget: 1MiB":     "of at least 128 MiB",
		"device: gpu":             "must be one of auto, cpu, vulkan",
		"study: soon":             "must be off, or a time",
		"log_level: loud":         "must be debug, info, warn or error",
		"metrics_listen: 9477":    "must be an address",
		"cluster.name: a.b":       "may only have letters, digits and hyphens",
		"cluster.patience: 10ms":  "of at least 1s",
		"cluster.worker: perhaps": "must be true or false",
		"threads: [1, 2]":         "threads in a.yaml is a list",
		"thread: 1":               `unknown setting "thread"`,
		"cluster: mine":           "is a heading",
		"threads: 1\nstudy off\n": "syntax error at line 2",

		"socket: /" + strings.Repeat("a", maxSocketPath): "name a shorter one with --socket",
		strings.Repeat("#", maxFileSize+1):               "which is the limit for settings",
	} {
		write(t, "a.yaml", text)
		_, err := loadWith("--config", "a.yaml")
		if _, blames := errors.AsType[*Error](err); !blames || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
	if _, err := loadWith("--config", "missing.yaml"); err == nil {
		t.Error("a file that was named may be missing")
	}
	t.Setenv("CAYLEYD_THREAD", "1")
	if _, err := loadWith(); !strings.Contains(fmt.Sprint(err), "unknown setting CAYLEYD_THREAD;") {
		t.Errorf("a misspelt variable: %v", err)
	}
}

func TestAPasswordIsUsedButNeverShown(t *testing.T) {
	newHome(t)
	const urls = "nats://ann:secret@a,nats://secret@b"
	c := mustLoad(t, "--cluster-nats-url", urls)
	write(t, "broken.yaml", "cluster.nats_url = "+urls)
	_, err := loadWith("--config", "broken.yaml")
	if shown := fmt.Sprint(c.Values, err); c.Cluster.URL != urls || err == nil || strings.Contains(shown, "secret") {
		t.Errorf("it uses %s, and shows %s", c.Cluster.URL, shown)
	}
}

func TestTheExampleHasEachDefault(t *testing.T) {
	newHome(t)
	var settings string
	for line := range strings.Lines(Example()) {
		if !strings.HasPrefix(line, "# ") {
			settings += strings.TrimPrefix(line, "#")
		}
	}
	write(t, "a.yaml", settings)
	defaults, example := mustLoad(t), mustLoad(t, "--config", "a.yaml")
	for i, got := range example.Values {
		if want := defaults.Values[i].Value; got.Value != want || got.Source != FromFile {
			t.Errorf("%+v, want %q from the file", got, want)
		}
	}
}

func TestWhereTheFolderAndTheSocketLie(t *testing.T) {
	home := newHome(t)
	if c := mustLoad(t); c.StateDir != home+"/.local/state/cayleyd" || c.Socket != c.FolderSocket() {
		t.Errorf("with only a home: %s and %s", c.StateDir, c.Socket)
	}
	t.Setenv("XDG_STATE_HOME", "/state")
	t.Setenv("XDG_RUNTIME_DIR", "/runtime")
	if c := mustLoad(t); c.StateDir != "/state/cayleyd" || c.Socket != "/runtime/cayleyd.sock" || c.OwnFolder() {
		t.Errorf("with the user's folders: %s and %s", c.StateDir, c.Socket)
	}
	if c := mustLoad(t, "--state-dir", "/named"); c.Socket != "/named/cayleyd.sock" || !c.OwnFolder() {
		t.Errorf("a named folder has the socket %s", c.Socket)
	}
	if c := mustLoad(t, "--state-dir", "here"); c.StateDir != home+"/here" {
		t.Errorf("a relative folder is %s", c.StateDir)
	}
	long := "/" + strings.Repeat("a", maxSocketPath)
	one, other := mustLoad(t, "--state-dir", long+"1").Socket, mustLoad(t, "--state-dir", long+"2").Socket
	if one == other || len(one) > maxSocketPath {
		t.Errorf("two long folders have the sockets %s and %s", one, other)
	}
}

func TestAReloadKeepsWhatOnlyAStartCanChange(t *testing.T) {
	newHome(t)
	old := mustLoad(t)
	next := mustLoad(t, "--threads", "3", "--log-format", "json", "--cluster-name", "north")
	running, fixed := old.Reloaded(next)
	if running.Threads != 3 || running.LogFormat != "text" || running.Cluster.Name != "cayleyd" {
		t.Errorf("it runs with %+v", running)
	}
	if !slices.Equal(fixed, []string{"log_format", "cluster.name"}) {
		t.Errorf("%v wait for a start", fixed)
	}
	if running.Source("threads") != FromFlag || running.Source("log_format") != FromDefault {
		t.Errorf("it shows %v", running.Values)
	}
}

func TestPastedSpacesAreSpaces(t *testing.T) {
	newHome(t)
	for name, text := range map[string]string{
		"after-colon.yaml": "threads:\u00a03\ncluster:\n  name: north\n",
		"indent.yaml":      "threads: 3\u00a0\ncluster:\n\u00a0\u00a0name: north\u2003# ours\n",
		"narrow.yaml":      "threads:\u202f3\ncluster.name:\u3000north\n",
		"no-width.yaml":    "\ufeffthreads\u200b: 3\n\u200ecluster.name: north\n",
		"pasted.toml":      "threads\u00a0=\u00a03\n[cluster]\nname =\u00a0'north'\n",
	} {
		write(t, name, text)
		if c := mustLoad(t, "--config", name); c.Threads != 3 || c.Cluster.Name != "north" {
			t.Errorf("%s gives %d threads and the name %q", name, c.Threads, c.Cluster.Name)
		}
	}
}
