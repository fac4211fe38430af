// Command notices prints the licences and notices of all the code in some built programs that is not ours: that of
// Go itself, and of each module that a program's build information lists. Every package must carry them.
package main

import (
	"bytes"
	"debug/buildinfo"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	if len(os.Args) < 2 {
		log.Fatal("usage: notices PROGRAM...")
	}
	if err := writeNotices(os.Stdout, os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

// The FreeType License asks for this credit.
const preface = `The programs of cayleyd contain the following software, under these licences and notices.

They are based in part on the work of the FreeType Team, which is used under the FreeType License.
`

// elsewhere has the licences that are not found by their name and place, by the package that they cover.
var elsewhere = map[string]string{"font/gofont/goregular": "font/gofont/ttfs/README"}

// A source is Go or a module, with the folders of the packages that were linked.
type source struct {
	dir      string
	packages []string
}

func writeNotices(w io.Writer, programs []string) error {
	sources := map[string]*source{}
	for _, program := range programs {
		if err := addSources(sources, program); err != nil {
			return fmt.Errorf("%s: %w", program, err)
		}
	}
	var text bytes.Buffer
	text.WriteString(preface)
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		if err := sources[name].write(&text, name); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	_, err := text.WriteTo(w)
	return err
}

// addSources asks Go for the packages of a program, with the platform and the tags that it was built for.
func addSources(sources map[string]*source, program string) error {
	info, err := buildinfo.ReadFile(program)
	if err != nil {
		return err
	}
	settings := map[string]string{}
	for _, setting := range info.Settings {
		settings[setting.Key] = setting.Value
	}
	list := exec.Command("go", "list", "-buildvcs=false", "-deps", "-json=Dir,Root,Module",
		"-tags="+settings["-tags"], info.Path)
	list.Env = os.Environ()
	for _, name := range []string{"GOOS", "GOARCH", "CGO_ENABLED"} {
		list.Env = append(list.Env, name+"="+settings[name])
	}
	list.Stderr = os.Stderr
	output, err := list.Output()
	if err != nil {
		return err
	}
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var p struct {
			Dir, Root string
			Module    *struct{ Path, Version string }
		}
		if err := decoder.Decode(&p); err != nil {
			return err
		}
		name := "Go " + strings.TrimPrefix(info.GoVersion, "go")
		if p.Module != nil {
			name = p.Module.Path + " " + p.Module.Version
		}
		if p.Module != nil && p.Module.Path == info.Main.Path {
			continue
		}
		if sources[name] == nil {
			sources[name] = &source{dir: p.Root}
		}
		sources[name].packages = append(sources[name].packages, p.Dir)
	}
	return nil
}

func (s *source) write(text *bytes.Buffer, name string) error {
	files, err := s.legalFiles()
	if err != nil {
		return err
	}
	if len(files) == 0 {
		return fmt.Errorf("there is no licence in %s", s.dir)
	}
	rule := strings.Repeat("=", 79)
	fmt.Fprintf(text, "\n%s\n%s\n%[1]s\n", rule, name)
	for _, file := range files {
		content, err := os.ReadFile(filepath.Join(s.dir, file))
		if err != nil {
			return err
		}
		fmt.Fprintf(text, "\n--- %s ---\n\n%s\n", file, bytes.TrimRight(content, "\r\n"))
	}
	return nil
}

// legalFiles returns those of each linked package and of the folders above it, since a module may carry
// code or fonts under other licences than its own.
func (s *source) legalFiles() (files []string, err error) {
	folders := map[string]bool{".": true}
	for _, dir := range s.packages {
		folder, err := filepath.Rel(s.dir, dir)
		if err != nil {
			return nil, err
		}
		if file, known := elsewhere[folder]; known {
			files = append(files, file)
		}
		for ; folder != "."; folder = filepath.Dir(folder) {
			folders[folder] = true
		}
	}
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		if files, err = s.appendLegalFiles(files, folder); err != nil {
			return nil, err
		}
	}
	slices.Sort(files)
	return slices.Compact(files), nil
}

var legalName = regexp.MustCompile(`(?i)^(\w+[-_])?((un)?licen[cs]es?|copying|copyright|notices?|patents|authors)\b`)

// appendLegalFiles takes all of a folder such as licenses/ too.
func (s *source) appendLegalFiles(files []string, folder string) ([]string, error) {
	tree := os.DirFS(s.dir)
	entries, err := fs.ReadDir(tree, folder)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if !legalName.MatchString(strings.ReplaceAll(entry.Name(), "_", "-")) {
			continue
		}
		err := fs.WalkDir(tree, filepath.Join(folder, entry.Name()), func(path string, file fs.DirEntry, err error) error {
			if err == nil && !file.IsDir() && filepath.Ext(path) != ".go" {
				files = append(files, path)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}
