package terminal

import (
	"fmt"
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
)

// Ignoring returns the clause that follows a verdict, on its own line, to name the
// unused columns that could matter. It is empty if there are none.
func Ignoring(columns []string) string {
	if len(columns) == 0 {
		return ""
	}
	noun := "the columns "
	switch {
	case slices.ContainsFunc(columns, isRemark):
		noun = ""
	case len(columns) == 1:
		noun = "the column "
	}
	return plaintext.Terminal(fmt.Sprintf(`, ignoring %s"%s"`, noun, strings.Join(columns, `", "`)))
}

// isRemark reports whether an entry quotes a title or a comment, and is no column.
func isRemark(entry string) bool {
	return strings.HasPrefix(entry, "remark") && strings.Contains(entry, " ")
}
