package definitions

import (
	"bytes"
	"encoding/json"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/puzzle"
)

// maxNesting is far more than any definition needs.
const maxNesting = 32

// readDocument reads YAML or JSON. It returns a definition, or for a KPuzzle its pieces.
func readDocument(text []byte) (def puzzle.Definition, pieces *piecePuzzle, err error) {
	root, err := parseDocument(text)
	switch {
	case err != nil:
	case valueOf(root, "orbits") != nil:
		pieces, err = readKPuzzle(root)
	default:
		def, err = readYAML(root)
	}
	return def, pieces, err
}

// parseDocument returns the map at the top of YAML or JSON, as a tree that keeps the order and the
// line of each key.
func parseDocument(text []byte) (root *yaml.Node, err error) {
	if err := checkDocument(text); err != nil {
		return nil, err
	}
	if strict, isJSON := asJSON(text); isJSON {
		root = newJSONReader(strict).node() // YAML lacks some of JSON's escapes, such as \ud83d\udc69
	} else if root, err = parseYAML(text); err != nil {
		return nil, err
	}
	if root == nil || root.Kind != yaml.MappingNode {
		return nil, puzzle.Invalid("not a definition: it should have keys such as moves and goal")
	}
	return root, nil
}

var (
	commentLine   = later.Regexp(`(?m)^[ \t]*//.*`)
	trailingComma = later.Regexp(`,(\s*[\]}])`)
)

// asJSON returns valid JSON, if the text is that but for JavaScript's comment lines and trailing commas.
func asJSON(text []byte) ([]byte, bool) {
	if json.Valid(text) {
		return text, true
	}
	text = trailingComma().ReplaceAll(commentLine().ReplaceAll(text, nil), []byte("$1"))
	return text, json.Valid(text)
}

func checkDocument(text []byte) error {
	number := 0
	var members tally
	for l := range bytes.Lines(text) {
		number++
		if !utf8.Valid(l) {
			return puzzle.Invalid("line %d is not UTF-8; save the file as UTF-8", number)
		}
		if err := members.add(l); err != nil {
			return puzzle.Invalid("line %d: %w", number, err)
		}
	}
	return nil
}

// parseYAML also takes what is nearly JSON, such as a dictionary that Python printed.
func parseYAML(text []byte) (*yaml.Node, error) {
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		text = bytes.ReplaceAll(text, []byte("\t"), []byte(" ")) // JSON may be indented with tabs, and YAML not
	}
	text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")) // web pages indent with no-break spaces
	var document yaml.Node
	if err := yaml.Unmarshal(text, &document); err != nil {
		cause := strings.TrimPrefix(err.Error(), "yaml: ")
		if bytes.Contains(text, []byte("\n\t")) {
			cause += "; indent YAML with spaces, not tabs"
		}
		return nil, puzzle.Invalid("not a definition in YAML or JSON: %s", cause)
	}
	if len(document.Content) == 0 {
		return nil, nil
	}
	return document.Content[0], nil
}

// A jsonReader turns valid JSON into the tree that YAML gives.
type jsonReader struct {
	decoder *json.Decoder
	text    []byte
	line    int
	counted int64 // bytes whose line ends are in line
}

func newJSONReader(text []byte) *jsonReader {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	return &jsonReader{decoder: decoder, text: text, line: 1}
}

func (r *jsonReader) node() *yaml.Node {
	token, _ := r.decoder.Token() // the text is valid
	r.line += bytes.Count(r.text[r.counted:r.decoder.InputOffset()], []byte("\n"))
	r.counted = r.decoder.InputOffset()

	node := &yaml.Node{Kind: yaml.ScalarNode, Line: r.line}
	switch token {
	case json.Delim('{'):
		node.Kind = yaml.MappingNode
	case json.Delim('['):
		node.Kind = yaml.SequenceNode
	case nil:
		node.Tag = nullTag
		return node
	default:
		node.Value = fmt.Sprint(token)
		return node
	}
	for r.decoder.More() {
		node.Content = append(node.Content, r.node())
	}
	_, _ = r.decoder.Token() // the closing bracket
	return node
}

const nullTag = "!!null"

// entries yields the keys and values of a map in their order, and nothing for another node or nil.
func entries(node *yaml.Node) iter.Seq2[*yaml.Node, *yaml.Node] {
	return func(yield func(key, value *yaml.Node) bool) {
		if node == nil || node.Kind != yaml.MappingNode {
			return
		}
		for pair := range slices.Chunk(node.Content, 2) {
			if !yield(pair[0], pair[1]) {
				return
			}
		}
	}
}

// valueOf returns the value of the first key that has one of the names, or nil.
func valueOf(node *yaml.Node, names ...string) *yaml.Node {
	for key, value := range entries(node) {
		if slices.Contains(names, key.Value) && value.Tag != nullTag {
			return value
		}
	}
	return nil
}

// checkKeys refuses a key that is unknown or repeated.
func checkKeys(node *yaml.Node, known ...string) error {
	seen := map[string]bool{}
	for key := range entries(node) {
		if !slices.Contains(known, key.Value) {
			return puzzle.Invalid("line %d: %.40s: this key is not supported", key.Line, key.Value)
		}
		if seen[key.Value] {
			return puzzle.Invalid("line %d: %s is given twice", key.Line, key.Value)
		}
		seen[key.Value] = true
	}
	return nil
}

// scalars returns a list of plain values as text.
func scalars(node *yaml.Node) ([]string, error) {
	if node.Kind != yaml.SequenceNode {
		return nil, puzzle.Invalid("expected a list (YAML's references are not supported)")
	}
	values := make([]string, len(node.Content))
	for i, item := range node.Content {
		if item.Kind != yaml.ScalarNode || item.Value == "" {
			return nil, puzzle.Invalid("entry %d is not a plain value", i+1)
		}
		values[i] = item.Value
	}
	return values, nil
}

func points(node *yaml.Node) ([]int, error) {
	values, err := scalars(node)
	if err != nil {
		return nil, err
	}
	return parsePoints(strings.Join(values, " "))
}
