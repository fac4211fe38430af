package input

import (
	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/puzzle"
)

// Expression reads a word that the user gave, and says so if it could be read in another way.
func Expression(p *puzzle.Puzzle, text string) (puzzle.Expression, error) {
	expression, err := p.ParseExpression(text)
	if expression.Note != "" {
		output.Say("Note: %s", expression.Note)
	}
	return expression, err
}

// Word is Expression for a command that needs the word in the puzzle's own moves.
func Word(p *puzzle.Puzzle, text string) (puzzle.Word, error) {
	if _, err := Expression(p, text); err != nil {
		return nil, err
	}
	return p.ParseWord(text)
}
