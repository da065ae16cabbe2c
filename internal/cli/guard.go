package cli

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"mcsched/internal/format/atomicfile"
)

// guard refuses an output that would replace an input or another output, however their
// paths are spelled. Every command that writes calls it once, before any work.
//
// An output that is standard output gets that to itself: what the command prints goes
// to standard error.
func (a *app) guard(inputs []string, outputs ...*output) error {
	var earlier []*output
	for _, o := range outputs {
		if !o.given() {
			continue
		}
		if o.path == standardStream || sameRegularFile(statPath(o.path), statStream(a.stdout)) {
			o.stdout = a.stdout
		}
		if err := a.spareInputs(inputs, o); err != nil {
			return err
		}
		for _, other := range earlier {
			if o.collidesWith(other) {
				return fmt.Errorf("%s and %s would both write %s; give each a path of its own", other.flag, o.flag, o)
			}
		}
		earlier = append(earlier, o)
	}
	for _, o := range earlier {
		if o.stdout != nil {
			a.stdout = a.stderr
		}
	}
	return nil
}

// guardFolder is guard for --out. The files that it may write are named from the folder.
func (a *app) guardFolder(inputs []string, folder string, files []string) error {
	if folder == standardStream {
		return fmt.Errorf("--out %s: a folder cannot go to standard output; name one", folder)
	}
	for _, name := range files {
		o := output{flag: "--out", path: filepath.Join(folder, name)}
		if err := a.spareInputs(inputs, &o); err != nil {
			return err
		}
	}
	return nil
}

func (a *app) spareInputs(inputs []string, o *output) error {
	written := statPath(o.path)
	if o.stdout != nil {
		written = statStream(o.stdout)
	}
	for _, name := range inputs {
		read := statPath(name)
		if name == standardStream {
			read = statStream(a.stdin)
			name = "on standard input"
		}
		if !sameRegularFile(read, written) {
			continue
		}
		if !o.mayRewrite || o.stdout != nil {
			return fmt.Errorf("%s would replace the input %s by writing %s; give it another path", o.flag, name, o)
		}
		o.rewrites = true
	}
	return nil
}

func (o *output) collidesWith(other *output) bool {
	if o.stdout != nil || other.stdout != nil {
		return o.stdout != nil && other.stdout != nil
	}
	return atomicfile.SameTarget(o.path, other.path)
}

// sameRegularFile is false of a device or a pipe, which writing does not replace.
func sameRegularFile(a, b fs.FileInfo) bool {
	return a != nil && b != nil && a.Mode().IsRegular() && os.SameFile(a, b)
}

// statPath returns nil if there is no such file.
func statPath(path string) fs.FileInfo {
	info, _ := os.Stat(path)
	return info
}

// statStream returns nil if the stream is no file.
func statStream(stream any) fs.FileInfo {
	file, isFile := stream.(interface{ Stat() (fs.FileInfo, error) })
	if !isFile {
		return nil
	}
	info, _ := file.Stat()
	return info
}
