package cli

import (
	"context"
	"io"
	"io/fs"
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
	type opened struct {
		file *os.File
		err  error
	}
	done := make(chan opened, 1)
	go func() {
		file, err := os.Open(name)
		done <- opened{file, err}
	}()

	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case o := <-done:
		if o.err != nil {
			return nil, o.err
		}
		return struct {
			io.Reader
			io.Closer
		}{interruptible(ctx, o.file), o.file}, nil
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
