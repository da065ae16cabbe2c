// Command mcsched schedules mixed-criticality real-time tasks.
// Run "mcsched help" for its commands.
package main

import (
	"os"
	"os/signal"
	"syscall"
	"time"

	"mcsched/internal/cli"
)

// grace is how long a command may take to wind up after a signal, as when nobody
// reads its output. Files are written atomically, so ending it then loses nothing.
const grace = 5 * time.Second

func main() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		signal.Stop(signals)
		time.Sleep(grace)
		os.Exit(cli.ExitInterrupted)
	}()
	os.Exit(cli.Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
