package export_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"mcsched"
	"mcsched/export"
)

func Example() {
	set, err := mcsched.Read(strings.NewReader(`
name,criticality,period,deadline,wcet_lo,wcet_hi
control,HI,10ms,10ms,2ms,7ms
logging,LO,8ms,,4ms,
`), mcsched.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	ctx := context.Background()
	table, err := export.Prove(ctx, set, mcsched.Options{}, export.Timer{Hertz: 32768, Bits: 16})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(table.Result.Verdict)
	for _, t := range table.Set.Tasks {
		fmt.Printf("%s runs every %s ticks\n", t.Name, t.Period)
	}

	folder, err := os.MkdirTemp("", "firmware")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	if _, err := table.Write(ctx, folder); err != nil {
		log.Fatal(err)
	}
	// Output:
	// schedulable
	// control runs every 327 ticks
	// logging runs every 262 ticks
}
