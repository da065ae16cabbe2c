package taskfile

import (
	"regexp"
	"sync"
)

// pattern returns a regular expression that is compiled when it is first used. Compiling
// all of this package's would take longer than the rest of most commands.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
