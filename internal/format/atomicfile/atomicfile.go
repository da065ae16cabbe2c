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

// newFileMode is that of os.Create; the umask narrows it.
const newFileMode = 0o666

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
	existing, err := os.Stat(path)
	if err != nil {
		return replace(path, nil, fill)
	}
	if existing.Mode().IsRegular() {
		return replace(path, existing, fill)
	}
	return writeDirectly(path, fill)
}

func writeDirectly(path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, newFileMode)
	if err != nil {
		return failure(path, err)
	}
	defer file.Close()
	return fillBuffered(path, file, fill)
}

// replace fills a temporary file beside the target, then renames it. existing is nil
// for a new file.
func replace(path string, existing fs.FileInfo, fill func(io.Writer) error) error {
	target := followLinks(path)
	folder, _ := filepath.Split(target)
	temporary := folder + strings.Replace(Leftovers, "*", rand.Text(), 1)
	file, err := createTemporary(temporary)
	if err != nil {
		return failure(path, err)
	}
	defer dropTemporary(file)

	if err := fillBuffered(path, file, fill); err != nil {
		return err
	}
	if err := finish(file, existing); err != nil {
		return failure(path, err)
	}
	if err := os.Rename(temporary, target); err != nil {
		return failure(path, err)
	}
	return nil
}

// fillBuffered returns fill's own error as it is, unless a write failed.
func fillBuffered(path string, file *os.File, fill func(io.Writer) error) error {
	buffer := bufio.NewWriter(file)
	fillErr := fill(buffer)
	if err := buffer.Flush(); err != nil { // also reports a write that failed during fill
		return failure(path, err)
	}
	return fillErr
}

// finish gives the file the permissions of the one it replaces, and puts it on the disk.
func finish(file *os.File, existing fs.FileInfo) error {
	var chmodErr error
	if existing != nil {
		chmodErr = file.Chmod(existing.Mode().Perm())
	}
	return errors.Join(chmodErr, file.Sync(), file.Close())
}

// failure names the user's path, and not the temporary file's.
func failure(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot write %s: %w; check that the folder exists, is writable and has room", path, err)
}
