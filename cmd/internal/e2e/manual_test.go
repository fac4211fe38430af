package e2e

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// An example is a command of the manual, with lines that its output must have.
type example struct {
	command string
	lines   []string
}

var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

func examplesIn(page string) (examples []example) {
	for _, block := range consoleBlock.FindAllStringSubmatch(page, -1) {
		for line := range strings.Lines(block[1]) {
			line = strings.TrimRight(line, " \n")
			if command, is := strings.CutPrefix(line, "$ "); is {
				examples = append(examples, example{command: strings.Replace(command, "go run ./cmd/", "", 1)})
			} else {
				last := &examples[len(examples)-1]
				last.lines = append(last.lines, line)
			}
		}
	}
	return examples
}

// patternFor matches a line of an example, in which "..." is any text and a run of spaces is any other.
func patternFor(line string) *regexp.Regexp {
	pattern := regexp.QuoteMeta(strings.Join(strings.Fields(line), " "))
	pattern = regexp.MustCompile(` ?\\\.\\\.\\\. ?`).ReplaceAllString(pattern, ".*")
	return regexp.MustCompile(strings.ReplaceAll(pattern, " ", " +"))
}

// manualPages returns the README and every page under docs, at any depth.
func manualPages() []string {
	pages := []string{repository + "/README.md"}
	err := filepath.WalkDir(repository+"/docs", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".md" {
			pages = append(pages, path)
		}
		return err
	})
	return must(pages, err)
}

// manualPage returns the text of the one page that has a name, in whichever folder it lies.
func manualPage(t *testing.T, name string) string {
	t.Helper()
	pages := slices.DeleteFunc(manualPages(), func(path string) bool { return filepath.Base(path) != name })
	if len(pages) != 1 {
		t.Fatalf("want one page named %s, and found %v", name, pages)
	}
	return string(must(os.ReadFile(pages[0])))
}

// Each page's console examples run in a folder of their own, with a daemon that the first one starts.
func TestTheManualsExamples(t *testing.T) {
	t.Parallel()
	count := 0
	for _, path := range manualPages() {
		examples := examplesIn(string(must(os.ReadFile(path))))
		if len(examples) == 0 {
			continue
		}
		count += len(examples)
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			s := newSite(t, "CAYLEYD_SOCKET=")
			defer s.ctl("stop")
			for _, e := range examples {
				output, err := s.command("sh", "-c", e.command).CombinedOutput()
				if err != nil {
					t.Fatalf("%s: %v\n%s", e.command, err, output)
				}
				for _, line := range e.lines {
					if !patternFor(line).Match(output) {
						t.Errorf("%s does not print\n%s\nbut\n%s", e.command, line, output)
					}
				}
			}
		})
	}
	if count < 30 {
		t.Errorf("found only %d examples", count)
	}
}

func TestTheManualsLinks(t *testing.T) {
	t.Parallel()
	link := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading := regexp.MustCompile(`(?m)^#+ (.*)$`)
	hasHeading := func(page []byte, anchor string) bool {
		for _, title := range heading.FindAllSubmatch(page, -1) {
			plain := regexp.MustCompile(`[^\pL\pN -]`).ReplaceAllString(strings.ToLower(string(title[1])), "")
			if strings.ReplaceAll(plain, " ", "-") == anchor {
				return true
			}
		}
		return false
	}
	for _, path := range manualPages() {
		for _, to := range link.FindAllStringSubmatch(string(must(os.ReadFile(path))), -1) {
			target := path
			if to[1] != "" {
				target = filepath.Join(filepath.Dir(path), to[1])
			}
			if page, err := os.ReadFile(target); err != nil || to[2] != "" && !hasHeading(page, to[2]) {
				t.Errorf("%s has a broken link: %s", filepath.Base(path), to[0])
			}
		}
	}
}
