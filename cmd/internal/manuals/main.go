// Command manuals writes the man pages, shell completions and example settings below a package's root.
package main

import (
	"errors"
	"log"
	"os"
	"path/filepath"

	"github.com/spf13/cobra/doc"

	"github.com/cayleyd/cayleyd/config"
	"github.com/cayleyd/cayleyd/ctl"
	"github.com/cayleyd/cayleyd/daemon"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: manuals ROOT")
	}
	// in returns a path below the root, after making its folder.
	in := func(path string) string {
		path = filepath.Join(os.Args[1], path)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			log.Fatal(err)
		}
		return path
	}
	client, server := ctl.Command(), daemon.Command()
	client.DisableAutoGenTag, server.DisableAutoGenTag = true, true
	pages := filepath.Dir(in("usr/share/man/man1/page"))
	header := &doc.GenManHeader{Source: "cayleyd"}
	err := errors.Join(doc.GenManTree(client, header, pages), doc.GenManTree(server, header, pages),
		client.GenBashCompletionFileV2(in("usr/share/bash-completion/completions/cayleyctl"), true),
		client.GenZshCompletionFile(in("usr/share/zsh/vendor-completions/_cayleyctl")),
		client.GenFishCompletionFile(in("usr/share/fish/vendor_completions.d/cayleyctl.fish"), true),
		os.WriteFile(in("etc/cayleyd/config.yaml"), []byte(config.Example()), 0o644))
	if err != nil {
		log.Fatal(err)
	}
}
