package terminal

import (
	"mcsched/internal/format/plaintext"
)

// Ignoring returns the clause that follows a verdict, on its own line, to name the
// columns, keys and remarks that are not used and could matter. It is empty if there are none.
func Ignoring(unused []string) string {
	if len(unused) == 0 {
		return ""
	}
	return plaintext.Terminal(", ignoring " + plaintext.Names(unused))
}
