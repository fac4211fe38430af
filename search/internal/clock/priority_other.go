//go:build !linux

package clock

// yieldToOtherPrograms does nothing, since here a priority is that of the whole process.
func yieldToOtherPrograms() {}
