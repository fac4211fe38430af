package ctl

import (
	"cmp"

	"github.com/cayleyd/cayleyd/ctl/internal/output"
	"github.com/cayleyd/cayleyd/ctl/internal/render"
	"github.com/cayleyd/cayleyd/daemon/api"
)

// show writes an answer as JSON if that was asked for, and else as text does.
func show[T any](a *app, answer T, text func(*output.Printer, T)) error {
	return output.To("", func(out *output.Printer) error {
		if a.json {
			return out.JSON(answer)
		}
		text(out, answer)
		return nil
	})
}

// showLine is show for an answer whose text is one line.
func (a *app) showLine(answer any, format string, args ...any) error {
	return show(a, answer, func(out *output.Printer, _ any) { out.Line(format, args...) })
}

// showRemark is show for a command that has no result but in JSON, and only says what it did.
func (a *app) showRemark(answer any, format string, args ...any) error {
	return show(a, answer, func(*output.Printer, any) { output.Say(format, args...) })
}

func (a *app) showResult(r api.Result) error {
	render.WarnIfUnsaved(r.Receipt)
	err := show(a, r, render.Path)
	return cmp.Or(err, output.ExitFor(r.Status))
}
