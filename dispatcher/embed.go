// Package dispatcher holds the C run-time that "mcsched export" writes out.
package dispatcher

import "embed"

// Files is the dispatcher and its port. An export puts the content of core at its top.
//
//go:embed README.md core cortex-m3
var Files embed.FS
