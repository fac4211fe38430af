package config

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/spf13/pflag"
)

func TestPastedSpacesAreSpaces(t *testing.T) {
	for name, text := range map[string]string{
		"after-colon.yaml": "threads:\u00a03\ncluster:\n  name: north\n",
		"indent.yaml":      "threads: 3\u00a0\ncluster:\n\u00a0\u00a0name: north\u2003# ours\n",
		"narrow.yaml":      "threads:\u202f3\ncluster.name:\u3000north\n",
		"no-width.yaml":    "\ufeffthreads\u200b: 3\n\u200ecluster.name: north\n",
		"pasted.toml":      "threads\u00a0=\u00a03\n[cluster]\nname =\u00a0'north'\n",
	} {
		file := filepath.Join(t.TempDir(), name)
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		flags := pflag.NewFlagSet("", pflag.ContinueOnError)
		AddFlags(flags)
		if err := flags.Parse([]string{"--config", file}); err != nil {
			t.Fatal(err)
		}
		c, err := Load(flags)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if c.Threads != 3 || c.Cluster.Name != "north" {
			t.Errorf("%s gives %d threads and the name %q", name, c.Threads, c.Cluster.Name)
		}
	}
}
