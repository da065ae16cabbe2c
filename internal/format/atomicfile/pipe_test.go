//go:build linux || darwin

package atomicfile

import (
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestPipeIsWrittenDirectly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(t, syscall.Mkfifo(path, 0o600))
	reader, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0) // It need not wait for a writer.
	must(t, err)
	defer reader.Close()

	must(t, Write(path, []byte("new")))
	got, err := io.ReadAll(reader)
	if err != nil || string(got) != "new" {
		t.Errorf("the pipe gave %q, %v", got, err)
	}
}
