// Package atomicfile writes files that appear whole or not at all.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Leftovers matches the names of the temporary files that a killed process can leave.
const Leftovers = ".mcsched-*.tmp"

// Write replaces the file with data.
func Write(path string, data []byte) error {
	return Stream(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Stream replaces the file with what fill writes, unless fill fails. It follows a
// link, keeps an existing file's permissions, and writes to a device or pipe directly.
func Stream(path string, fill func(io.Writer) error) error {
	target, flags := path, os.O_WRONLY|os.O_CREATE|os.O_EXCL
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	temporary := filepath.Join(filepath.Dir(target), strings.Replace(Leftovers, "*", rand.Text(), 1))
	existing, err := os.Stat(path)
	direct := err == nil && !existing.Mode().IsRegular()
	if direct {
		temporary, flags = path, os.O_WRONLY
	}
	file, err := os.OpenFile(temporary, flags, 0o666)
	if err != nil {
		return failure(path, err)
	}
	if !direct {
		defer os.Remove(temporary)
	}
	defer file.Close()
	buffer := bufio.NewWriter(file)
	fillErr := fill(buffer)
	if err := buffer.Flush(); err != nil { // also reports a write that failed during fill
		return failure(path, err)
	}
	if fillErr != nil || direct {
		return fillErr
	}
	if existing != nil {
		err = file.Chmod(existing.Mode().Perm())
	}
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = os.Rename(temporary, target)
	}
	if err != nil {
		return failure(path, err)
	}
	return nil
}

func failure(path string, err error) error {
	if inner := (*fs.PathError)(nil); errors.As(err, &inner) {
		err = inner.Err
	}
	return fmt.Errorf("cannot write %s: %w; check that the folder exists, is writable and has room", path, err)
}
