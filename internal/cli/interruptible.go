package cli

import (
	"context"
	"io"
	"io/fs"
	"mcsched/internal/work/progress"
	"os"
)

// interruptible returns a reader that gives up as soon as ctx ends, even while it waits for
// a terminal or a pipe. The command then ends by its usual path, and cleans up.
func interruptible(ctx context.Context, r io.Reader) io.Reader {
	file, isFile := r.(*os.File)
	if !isFile {
		return r
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return file // It never waits.
	}
	return &impatientReader{ctx: ctx, file: file}
}

// openInterruptibly opens a file for [interruptible] reading. Opening a named pipe can wait too.
func openInterruptibly(ctx context.Context, name string) (io.ReadCloser, error) {
	file, err := unlessInterrupted(ctx, "opening the file", func() (*os.File, error) { return os.Open(name) })
	if err != nil {
		return nil, err
	}
	return struct {
		io.Reader
		io.Closer
	}{interruptible(ctx, file), file}, nil
}

// unlessInterrupted makes a call that takes no context, as a step of that name. If ctx ends first, it leaves
// the call to run on, so that must write nothing.
func unlessInterrupted[T any](ctx context.Context, name string, call func() (T, error)) (T, error) {
	_, end := progress.Begin(ctx, name, 0)
	defer end()
	var value T
	done := make(chan error, 1)
	go func() {
		var err error
		value, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return value, err
	case <-ctx.Done():
		var nothing T
		return nothing, ctx.Err()
	}
}

type impatientReader struct {
	ctx  context.Context
	file *os.File
	// buffer is apart from the caller's, since an abandoned read may still fill it.
	buffer []byte
}

func (r *impatientReader) Stat() (fs.FileInfo, error) { return r.file.Stat() }

func (r *impatientReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	if len(r.buffer) < len(p) {
		r.buffer = make([]byte, len(p))
	}
	var count int
	done := make(chan error, 1)
	go func() {
		var err error
		count, err = r.file.Read(r.buffer[:len(p)])
		done <- err
	}()
	select {
	case err := <-done:
		return copy(p, r.buffer[:count]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}
