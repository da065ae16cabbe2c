// Package seeded makes the property tests that use rapid repeatable.
package seeded

import (
	"flag"
	"log"
	"os"
	"testing"

	_ "pgregory.net/rapid" // for its flags
)

// defaults are rapid's flags. The command line overrides them, as in -rapid.seed=7.
var defaults = map[string]string{
	"rapid.seed":       "1",
	"rapid.checks":     "1000",
	"rapid.nofailfile": "true", // The seed repeats a failure.
}

// Main is the TestMain of a package whose tests use rapid.
func Main(m *testing.M) {
	for name, value := range defaults {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	os.Exit(m.Run())
}
