package export

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"mcsched"
	"mcsched/dispatcher"
	"mcsched/internal/format/atomicfile"
)

const (
	readmeName = "README.md"
	headerName = "mcsched_tasks.h"
)

// file is a path within the folder, and its content.
type file struct {
	name string
	data []byte
}

// Write fills a folder with the table, its certificate, the dispatcher and a port.
// It writes nothing unless the table is proved.
func (t *Table) Write(ctx context.Context, folder string) error {
	certificate, err := mcsched.Certify(ctx, t.Set, t.options, t.Result)
	if err != nil {
		return err
	}
	files, err := dispatcherFiles()
	if err != nil {
		return err
	}
	if err := refuseForeignFolder(folder); err != nil {
		return err
	}

	// The header goes first and comes back last, so that an interrupted export does not build.
	if err := os.Remove(filepath.Join(folder, headerName)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	files = append(files,
		file{"certificate.json", certificate},
		file{"mcsched_tasks.c", t.source()},
		file{headerName, t.header()})
	for _, f := range files {
		path := filepath.Join(folder, f.name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		if err := atomicfile.Write(path, f.data); err != nil {
			return err
		}
	}
	return nil
}

// dispatcherFiles returns the C run-time, with its core at the top of the folder.
func dispatcherFiles() ([]file, error) {
	var files []file
	sources := dispatcher.Files()
	err := fs.WalkDir(sources, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(sources, path)
		files = append(files, file{strings.TrimPrefix(path, "core/"), data})
		return err
	})
	return files, err
}

// refuseForeignFolder knows an export's README by its title.
func refuseForeignFolder(folder string) error {
	ours, err := fs.ReadFile(dispatcher.Files(), readmeName)
	if err != nil {
		return err
	}
	title, _, _ := bytes.Cut(ours, []byte("\n"))
	if theirs, err := os.ReadFile(filepath.Join(folder, readmeName)); err == nil && !bytes.HasPrefix(theirs, title) {
		return fmt.Errorf("%s has a README.md of its own, which an export would replace; "+
			"choose another destination folder", folder)
	}
	return nil
}
