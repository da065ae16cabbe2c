package cli

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"mcsched/internal/work/progress"
)

// This file keeps one line of progress on a terminal, out of the way of all else that is written there.

const (
	// displayDelay is how long a command runs before it shows any.
	displayDelay = 500 * time.Millisecond
	// displayInterval is the time between two drawings.
	displayInterval = 100 * time.Millisecond
	// displayPause is how long the line stays away after output, which a pipe may still be passing on.
	displayPause = 200 * time.Millisecond
	// usualColumns is for a terminal that does not tell its width.
	usualColumns = 80
)

// display is the line. A nil one shows nothing.
type display struct {
	terminal *os.File
	board    *progress.Board

	mutex     sync.Mutex
	line      progressLine
	isDrawn   bool
	notBefore time.Time
	// waiting counts the reads and writes under way. The wait is then not the program's own.
	waiting int
	// midLine says that the terminal has output that no newline has ended yet.
	midLine bool
}

// showProgress starts a display if standard error is a terminal, until stop is called or a signal comes.
func (a *app) showProgress() (stop func()) {
	if !isTerminal(a.stderr) {
		return func() {}
	}
	now := time.Now()
	d := &display{terminal: a.stderr.(*os.File), line: progressLine{began: now}, notBefore: now.Add(displayDelay)}
	a.ctx, d.board = progress.Watch(a.ctx)
	a.display, a.stdout, a.stderr = d, d.sharing(a.stdout), d.sharing(a.stderr)

	ctx, cancel := context.WithCancel(a.ctx)
	var drawing sync.WaitGroup
	drawing.Go(func() { d.run(ctx) })
	return func() {
		cancel()
		drawing.Wait()
	}
}

func isTerminal(stream any) bool {
	file, isFile := stream.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

func (d *display) run(ctx context.Context) {
	ticker := time.NewTicker(displayInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			d.locked(d.refresh)
		case <-ctx.Done():
			d.locked(d.erase)
			return
		}
	}
}

func (d *display) locked(change func()) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	change()
}

func (d *display) refresh() {
	now, steps := time.Now(), d.board.Now()
	switch {
	case d.waiting > 0:
		d.giveWay()
	case len(steps) == 0:
		d.erase()
	case !d.midLine && !now.Before(d.notBefore):
		d.draw(d.line.text(steps, now))
		d.isDrawn = true
	}
}

// draw covers the line with text, and leaves the cursor at its start. It needs no escape codes.
func (d *display) draw(text string) {
	columns, _, err := term.GetSize(int(d.terminal.Fd()))
	if err != nil || columns < 1 {
		columns = usualColumns
	}
	width := columns - 1 // Some terminals wrap once the last is filled.
	fmt.Fprintf(d.terminal, "\r%-*s\r", width, text[max(0, len(text)-width):])
}

func (d *display) erase() {
	if d.isDrawn {
		d.draw("")
		d.isDrawn = false
	}
}

func (d *display) giveWay() {
	d.erase()
	if until := time.Now().Add(displayPause); until.After(d.notBefore) {
		d.notBefore = until
	}
}

// remark puts a finding at the start of the line from now on.
func (d *display) remark(text string) {
	if d != nil {
		d.locked(func() { d.line.remark = text })
	}
}

// sharing returns a stream that clears the line before it writes, unless that is to a file.
func (d *display) sharing(stream io.Writer) io.Writer {
	if info := statStream(stream); info == nil || info.Mode().IsRegular() {
		return stream
	}
	return &sharedStream{display: d, Writer: stream, isTerminal: isTerminal(stream)}
}

// sharedStream is a terminal, or a pipe that may lead to one.
type sharedStream struct {
	*display
	io.Writer
	isTerminal bool
	lastWrite  time.Time
}

func (s *sharedStream) Write(data []byte) (int, error) {
	s.locked(func() {
		isSteady := time.Since(s.lastWrite) < displayPause // Such a flow into a pipe would never let the line show.
		if s.isTerminal || !isSteady {
			s.giveWay()
		}
		if s.isTerminal && len(data) > 0 {
			s.midLine = data[len(data)-1] != '\n'
		}
		s.lastWrite = time.Now()
		s.waiting++
	})
	defer s.locked(func() { s.waiting-- })
	return s.Writer.Write(data)
}

// sparing keeps the line away while input is typed.
func (d *display) sparing(input io.ReadCloser, info fs.FileInfo) io.ReadCloser {
	if d == nil || info == nil || info.Mode()&fs.ModeCharDevice == 0 {
		return input
	}
	return typedInput{d, input}
}

type typedInput struct {
	*display
	io.ReadCloser
}

func (t typedInput) Read(data []byte) (int, error) {
	t.locked(func() { t.waiting++ })
	defer t.locked(func() { t.waiting-- })
	return t.ReadCloser.Read(data)
}
