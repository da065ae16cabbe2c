package terminal

import (
	"fmt"
	"strings"

	"mcsched/internal/format/plaintext"
)

// Ignoring returns the clause that follows a verdict, on its own line, to name the
// unused columns that could matter. It is empty if there are none.
func Ignoring(columns []string) string {
	if len(columns) == 0 {
		return ""
	}
	noun := "columns"
	if len(columns) == 1 {
		noun = "column"
	}
	return plaintext.Terminal(fmt.Sprintf(`, ignoring the %s "%s"`, noun, strings.Join(columns, `", "`)))
}
