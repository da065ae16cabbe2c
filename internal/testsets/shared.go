package testsets

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Missing skips a test that needs something absent, except in CI, where it fails.
func Missing(tb testing.TB, what string) {
	tb.Helper()
	if os.Getenv("CI") != "" {
		tb.Fatalf("CI needs %s", what)
	}
	tb.Skipf("needs %s", what)
}

// Shared returns the path of reference data in the folder "shared" beside the checkout.
// That folder is not distributed, so without it the test skips, in CI too.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	_, here, _, _ := runtime.Caller(0)
	folder := filepath.Join(filepath.Dir(here), "..", "..", "..", "shared")
	if _, err := os.Stat(folder); err != nil {
		tb.Skip("needs the reference data in ../shared")
	}
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); err != nil {
		Missing(tb, "../shared/"+name)
	}
	return path
}
