package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"

	"mcsched/internal/format/atomicfile"
)

const (
	// grace is how long a command may take to wind up after a signal, as when nobody reads its output.
	grace = 5 * time.Second
	// echoTime is how soon a signal is taken for the same again. timeout(1) sends to the program and to its group.
	echoTime = 100 * time.Millisecond
)

// untilSignal returns a context that ends at Ctrl-C or SIGTERM. Until release is called, a second
// signal then ends the program at once, as the end of the grace does.
func untilSignal() (_ context.Context, release func()) {
	ctx, cancel := context.WithCancel(context.Background())
	signals, released := make(chan os.Signal, 1), make(chan struct{})
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		select {
		case <-released:
			return
		case <-signals:
			cancel()
		}
		if mustEnd(signals, released) {
			atomicfile.Abandon()
			os.Exit(ExitInterrupted)
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		close(released)
		cancel()
	}
}

// mustEnd waits after the first signal.
func mustEnd(signals <-chan os.Signal, released <-chan struct{}) bool {
	first, overdue := time.Now(), time.After(grace)
	for {
		select {
		case <-released:
			return false
		case <-overdue:
			return true
		case <-signals:
			if time.Since(first) > echoTime {
				return true
			}
		}
	}
}
