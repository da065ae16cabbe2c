package cli

import "runtime/debug"

// seldomPercent lets the heap grow to five times what is live.
const seldomPercent = 400

// collectSeldom is for many short analyses, whose live heap is tiny. It returns what undoes it.
func collectSeldom() (restore func()) {
	usual := debug.SetGCPercent(seldomPercent)
	return func() { debug.SetGCPercent(usual) }
}
