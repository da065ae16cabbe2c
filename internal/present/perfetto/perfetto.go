// Package perfetto streams a simulation in the JSON trace event format, which
// Perfetto opens. Each task is a thread, and so is the mode. A tick counts as 1 us.
package perfetto

import (
	"fmt"
	"io"

	"github.com/go-json-experiment/json/v1"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

// Writer writes one trace. It leaves errors to w, which should remember them.
type Writer struct {
	w     io.Writer
	tasks model.Set
	names [][]byte
	real  func(model.Time) task.Time
}

// Start writes the head of a trace.
func Start(w io.Writer, tasks model.Set, names []string, real func(model.Time) task.Time) *Writer {
	t := &Writer{w: w, tasks: tasks, real: real}
	fmt.Fprint(w, `{"displayTimeUnit":"ns","otherData":{"format_version":1},"traceEvents":[`+"\n"+
		`{"ph":"M","pid":1,"name":"process_name","args":{"name":"processor"}}`)
	for thread, name := range append([]string{"mode"}, names...) {
		quoted, _ := json.Marshal(name) // A string cannot fail.
		t.names = append(t.names, quoted)
		fmt.Fprintf(w, ",\n"+`{"ph":"M","pid":1,"tid":%d,"name":"thread_name","args":{"name":%s}}`, thread+2, quoted)
	}
	return t
}

func (t *Writer) microseconds(quanta model.Time) string {
	real := t.real(quanta)
	if real.Unit() != task.Tick {
		real = real.In(task.Microsecond)
	}
	return real.Number()
}

// Observe writes an event.
func (t *Writer) Observe(e sim.Event) {
	thread := e.Task + 3
	slice := func(thread int, name []byte) {
		fmt.Fprintf(t.w, ",\n"+`{"ph":"X","pid":1,"tid":%d,"name":%s,"ts":%s,"dur":%s}`, thread, name, t.microseconds(e.From), t.microseconds(e.To-e.From))
	}
	instant := func(name string, at model.Time) {
		fmt.Fprintf(t.w, ",\n"+`{"ph":"i","s":"t","pid":1,"tid":%d,"name":"%s","ts":%s}`, thread, name, t.microseconds(at))
	}
	switch task := &t.tasks[e.Task]; {
	case e.Kind == sim.InHI:
		slice(2, []byte(`"HI mode"`))
	case e.Overrun:
		slice(thread, []byte(`"overrun"`))
	case e.Kind == sim.Ran:
		slice(thread, t.names[e.Task+1])
	default:
		instant("release", e.From)
		if task.Gap() > 0 {
			instant("virtual deadline", e.From+task.Virtual)
		}
		if e.Missed {
			instant("MISSED deadline", e.From+task.Deadline)
		} else {
			instant("deadline", e.From+task.Deadline)
		}
		if e.Kind == sim.Dropped {
			instant("dropped", e.To)
		}
	}
}

// End completes the trace.
func (t *Writer) End() { fmt.Fprint(t.w, "\n]}\n") }
