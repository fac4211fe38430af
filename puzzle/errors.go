package puzzle

import "fmt"

// An InputError blames what the caller supplied: a state, a word, a definition or an option.
// Its text names the cause and the place.
type InputError struct{ cause error }

// Invalid returns an InputError, formatted as by fmt.Errorf.
func Invalid(format string, args ...any) error {
	return &InputError{fmt.Errorf(format, args...)}
}

func (e *InputError) Error() string { return e.cause.Error() }

func (e *InputError) Unwrap() error { return e.cause }

// blameInput makes an InputError of any error but nil.
func blameInput(err error) error {
	if err == nil {
		return nil
	}
	return &InputError{err}
}
