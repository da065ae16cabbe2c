// Command mcsched schedules mixed-criticality real-time tasks.
// Run "mcsched help" for its commands.
package main

import (
	"os"

	"mcsched/internal/cli"
)

func main() { os.Exit(cli.Run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
