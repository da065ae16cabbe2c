package taskfile

import (
	"fmt"
	"strings"
	"testing"
)

// BenchmarkReadAndWriteLine is the cost of a set of 10 tasks in a batch.
func BenchmarkReadAndWriteLine(b *testing.B) {
	const plain = `"criticality":"HI","period":100,"deadline":80,"wcet_lo":3,"wcet_hi":7`
	for _, c := range [][2]string{
		{"plain", plain},
		{"general", plain + `,"jitter":2,"sections":[{"resource":"bus","length":1}],"priority":1`},
	} {
		line := []byte(`{"tasks":[` + strings.Repeat("{"+c[1]+"},", 9) + "{" + c[1] + "}]}")
		b.Run(c[0], func(b *testing.B) {
			for b.Loop() {
				file, err := Entry{data: line, options: &Options{Format: "jsonl"}}.Parse()
				if err != nil {
					b.Fatal(err)
				}
				file.Encode("jsonl")
			}
		})
	}
}

// BenchmarkReadProcessors reads each row twice: among all, and among those of its processor.
func BenchmarkReadProcessors(b *testing.B) {
	const tasks, processors = 1000, 64
	table := []byte("name,processor,criticality,period,wcet_lo,wcet_hi\n")
	for i := range tasks {
		table = fmt.Appendf(table, "t%d,core%d,HI,10ms,1us,2us\n", i, i%processors)
	}
	for b.Loop() {
		if _, err := (Entry{data: table, options: &Options{}}).Parse(); err != nil {
			b.Fatal(err)
		}
	}
}
