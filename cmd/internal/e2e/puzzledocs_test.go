package e2e

import (
	"regexp"
	"strings"
	"testing"
)

// Every definition in the manual's puzzles.md loads, and every command prints what its comment says.
func TestPuzzleExamples(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	page := manualPage(t, "puzzles.md")
	blocks := regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(page, -1)
	if len(blocks) < 10 {
		t.Fatalf("found only %d examples", len(blocks))
	}
	printed := regexp.MustCompile(`# (?:order )?([\d ]+)$`)
	for _, block := range blocks {
		switch language, text := block[1], block[2]; language {
		case "sh":
			for command := range strings.SplitSeq(strings.TrimSpace(text), "\n") {
				output := s.expect(0, "", s.command("sh", "-c", command))
				if want := printed.FindStringSubmatch(command); want != nil && !strings.Contains(output, want[1]+"\n") {
					t.Errorf("%s prints %s", command, output)
				}
			}
		case "scr": // it belongs to the .tws file before it
			s.write("example.scr", text)
			s.write("paths.csv", "id,path\nswapped,A3\nmixed,A B2' A'\n")
			output := s.expect(1, "", s.command("cayleyctl", "verify", "-p", "example.tws", "example.scr", "paths.csv"))
			if !strings.Contains(output, "1 of 2 rows valid") {
				t.Errorf("only the second path is right, but verify prints %s", output)
			}
		default:
			s.write("example."+language, text)
			s.expect(0, "", s.command("cayleyctl", "puzzle", "show", "-p", "example."+language))
		}
	}
}
