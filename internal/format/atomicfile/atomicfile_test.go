package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// oldFile returns the path of a private file that holds "old", alone in its folder.
func oldFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "out.txt")
	must(t, os.WriteFile(path, []byte("old"), 0o600))
	return path
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	if err != nil || string(got) != want {
		t.Errorf("the file holds %.20q, %v; want %.20q", got, err, want)
	}
}

func wantLeftovers(t *testing.T, path string, want int) {
	t.Helper()
	names, err := filepath.Glob(filepath.Join(filepath.Dir(path), Leftovers))
	if err != nil || len(names) != want {
		t.Errorf("the temporary files are %q, %v; want %d", names, err, want)
	}
}

func TestWriteCreates(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.txt")
	must(t, Write(path, []byte("new")))
	wantContent(t, path, "new")
	wantLeftovers(t, path, 0)
}

func TestOldContentStaysUntilTheEnd(t *testing.T) {
	path := oldFile(t)
	large := strings.Repeat("x", 1<<16) // more than the buffer holds
	must(t, Stream(path, func(w io.Writer) error {
		_, err := io.WriteString(w, large)
		wantContent(t, path, "old")
		wantLeftovers(t, path, 1)
		return err
	}))
	wantContent(t, path, large)
}

func TestFailedFillChangesNothing(t *testing.T) {
	path := oldFile(t)
	stopped := errors.New("stopped")
	err := Stream(path, func(w io.Writer) error {
		io.WriteString(w, "half")
		return stopped
	})
	if err != stopped {
		t.Errorf("got %v, want fill's own error", err)
	}
	wantContent(t, path, "old")
	wantLeftovers(t, path, 0)
}

func TestPermissionsAreKept(t *testing.T) {
	path := oldFile(t)
	before, err := os.Stat(path)
	must(t, err)
	must(t, Write(path, []byte("new")))
	after, err := os.Stat(path)
	must(t, err)
	if after.Mode() != before.Mode() {
		t.Errorf("the mode is %v, want %v", after.Mode(), before.Mode())
	}
}

func TestLinkIsFollowed(t *testing.T) {
	target := oldFile(t)
	link := filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(target, link); err != nil {
		t.Skip("cannot make a link:", err)
	}
	must(t, Write(link, []byte("new")))
	wantContent(t, target, "new")
	if _, err := os.Readlink(link); err != nil {
		t.Error("the link was replaced:", err)
	}
}

func TestErrorNamesThePathGiven(t *testing.T) {
	path := filepath.Join(t.TempDir(), "missing", "out.txt")
	err := Write(path, nil)
	if !errors.Is(err, fs.ErrNotExist) {
		t.Fatalf("got %v, want a missing folder", err)
	}
	if !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".mcsched-") {
		t.Errorf("%q must name %s and no temporary file", err, path)
	}
}
