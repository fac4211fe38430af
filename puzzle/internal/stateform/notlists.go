package stateform

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cayleyd/cayleyd/internal/cycletext"
	"github.com/cayleyd/cayleyd/internal/later"
	"github.com/cayleyd/cayleyd/internal/limits"
)

// This file has the forms of a state that are not lists. Each is rewritten as one.

// asList returns the labels of a mapping, a genome or SymPy's cycles, and any other text as it is.
func asList(text string) (string, error) {
	text = strings.TrimSpace(text)
	if IsMapping(text) {
		return listOfMapping(text)
	}
	if strings.HasPrefix(text, ">") && strings.Contains(text, "\n") {
		return listOfGenome(text)
	}
	if !strings.Contains(text, "Permutation(") && !strings.Contains(text, "Cycle(") {
		return text, nil
	}
	if p, ok := cycletext.Parse(text); ok {
		return listOfSymPy(p)
	}
	return text, nil
}

// mappingStart is the first entry of a Python dict, a JSON object, Mathematica's rules or Julia's Dict.
// Without brackets a colon needs a space after it, since 1:3 may be a label. So may a->b.
var mappingStart = later.Regexp(
	`^(?:\w+\s*=\s*)?(?:(?:\w*[dD]ict\()?\{\s*["']?[\w-]+["']?\s*:|\d+: \s*\w+\s*(?:,|\n)\s*\d+: |` +
		`(?:\{|\[|<\||Dict\()\s*["']?\w+["']?\s*(?:->|=>|→))`)

var (
	mappingEntry = later.Regexp(`^["']?([^\s"':]+?)["']?\s*(?::|->|=>|→)\s*(\S+)$`)
	mappingFrame = later.Regexp(`^(?:\w+\s*=\s*)?(?:\w*[dD]ict\()?(?:\{|\[|<\|)?`)
)

// IsMapping reports whether a text starts as a mapping from places to labels does.
func IsMapping(text string) bool {
	return strings.ContainsAny(text, ":>→") && mappingStart().MatchString(text)
}

// listOfMapping reads {0: 2, 1: 0, 2: 1}, which gives the label at each place. The places are a run of
// numbers, or else the same names as the labels.
func listOfMapping(text string) (string, error) {
	text = typedScalar().ReplaceAllString(text, "$1")
	text = strings.TrimRight(text[len(mappingFrame().FindString(text)):], "}])|>; ")
	labelAt := map[string]string{}
	var places []string
	for entry := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == '\n' }) {
		entry = strings.TrimSpace(entry)
		match := mappingEntry().FindStringSubmatch(entry)
		switch {
		case entry == "":
			continue
		case match == nil:
			return "", fmt.Errorf("the state looks like a dict from places to labels, but has the entry %q", limits.Clip(entry))
		case labelAt[match[1]] != "":
			return "", fmt.Errorf("the state's dict has the place %q twice", limits.Clip(match[1]))
		case len(places) == limits.MaxPoints:
			return "", ErrTooLong
		}
		places = append(places, match[1])
		labelAt[match[1]] = cmp.Or(strings.Trim(match[2], `"'`), match[2])
	}
	slices.SortFunc(places, Compare)
	labels := make([]string, len(places))
	for i, place := range places {
		labels[i] = labelAt[place]
	}
	_, isRun := Numbering(places)
	areOwnNames := !slices.ContainsFunc(places, isInteger) &&
		slices.Equal(places, slices.SortedFunc(slices.Values(labels), Compare))
	if !isRun && !areOwnNames {
		return "", fmt.Errorf("a dict gives the label at each place, so its keys must be 0 to %d or 1 to %d, "+
			"but they are %.60s", len(places)-1, len(places), strings.Join(places, " "))
	}
	return strings.Join(labels, " "), nil
}

func isInteger(label string) bool {
	_, err := strconv.Atoi(label)
	return err == nil
}

// listOfGenome reads a genome as GRIMM writes it: a line ">name", comments, and genes.
func listOfGenome(text string) (string, error) {
	_, body, _ := strings.Cut(text, "\n")
	var genes strings.Builder
	for l := range strings.Lines(body) {
		l, _, _ = strings.Cut(l, "#")
		genes.WriteString(l + " ")
	}
	if strings.Contains(genes.String(), ">") {
		return "", errors.New("the text has several genomes; give their file to batch, or to route --file")
	}
	fields, err := labelTexts(strings.NewReplacer("$", " $ ", "@", " @ ").Replace(genes.String()))
	if err != nil {
		return "", err
	}
	labels, err := chromosome(fields)
	return strings.Join(labels, " "), err
}

func endsChromosome(label string) bool { return label == "$" || label == "@" }

// isGenome holds for numbers that end as a chromosome does. Among other labels, $ is one like any other.
func isGenome(s []string) bool {
	isWord := func(label string) bool { return !isInteger(label) && !endsChromosome(label) }
	return endsChromosome(s[len(s)-1]) && isInteger(s[0]) && !slices.ContainsFunc(s, isWord)
}

// chromosome returns the genes of a genome, which must be one linear chromosome.
func chromosome(s []string) ([]string, error) {
	switch end := slices.IndexFunc(s, endsChromosome); {
	case end < 0:
		return s, nil
	case end < len(s)-1:
		return nil, errors.New("the genome has several chromosomes, but a state is one; give each on its own")
	case s[end] == "@":
		return nil, errors.New("the genome is circular (@), but a state has a first position; write it as a linear one")
	default:
		return s[:end], nil
	}
}

// listOfSymPy returns the array form, so that a permutation is the same state however SymPy writes it.
func listOfSymPy(p cycletext.Permutation) (string, error) {
	if point, found := p.Repeated(); found {
		return "", fmt.Errorf("the cycles have the point %d twice; multiply them out first", point)
	}
	if p.Highest() >= limits.MaxPoints || p.Size > limits.MaxPoints {
		return "", ErrTooLong
	}
	var state []string
	for _, image := range p.Images(max(p.Size, p.Highest()+1), 0) {
		state = append(state, strconv.Itoa(image))
	}
	return strings.Join(state, " "), nil
}
