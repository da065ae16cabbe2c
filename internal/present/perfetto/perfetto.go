// Package perfetto streams a simulation in the JSON trace event format, which
// Perfetto opens. Each task is a thread, and so is the mode. A tick counts as 1 us.
package perfetto

import (
	"fmt"
	"io"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

// The pieces of a trace. "ph" is the kind of a record: M gives a name, X is a slice of
// time, and i is an instant, which "s":"t" confines to its thread. "ts" is when it
// starts and "dur" how long it lasts, in microseconds.
//
// The head ends with a record, so every later one starts with a comma.
const (
	head = `{"displayTimeUnit":"ns","otherData":{"format_version":1},"traceEvents":[` + "\n" +
		`{"ph":"M","pid":1,"name":"process_name","args":{"name":"processor"}}`
	threadRecord  = ",\n" + `{"ph":"M","pid":1,"tid":%d,"name":"thread_name","args":{"name":%s}}`
	sliceRecord   = ",\n" + `{"ph":"X","pid":1,"tid":%d,"name":%s,"ts":%s,"dur":%s}`
	instantRecord = ",\n" + `{"ph":"i","s":"t","pid":1,"tid":%d,"name":%s,"ts":%s}`
	tail          = "\n]}\n"
)

// The one process is number 1, and its threads follow.
const (
	modeThread      = 2
	firstTaskThread = 3
)

// Writer writes one trace. It leaves errors to w, which should remember them.
type Writer struct {
	w           io.Writer
	tasks       model.Set
	quotedNames []string
	inUserUnit  func(model.Time) task.Time
}

// Start writes the head of a trace. inUserUnit converts a number of quanta.
func Start(w io.Writer, tasks model.Set, names []string, inUserUnit func(model.Time) task.Time) *Writer {
	t := &Writer{w: w, tasks: tasks, inUserUnit: inUserUnit}
	fmt.Fprint(w, head)
	fmt.Fprintf(w, threadRecord, modeThread, `"mode"`)
	for i, name := range names {
		quoted := plaintext.JSON(name)
		t.quotedNames = append(t.quotedNames, quoted)
		fmt.Fprintf(w, threadRecord, firstTaskThread+i, quoted)
	}
	return t
}

// Observe writes an event.
func (t *Writer) Observe(e sim.Event) {
	thread := firstTaskThread + e.Task
	switch {
	case e.Kind == sim.InHI:
		t.slice(modeThread, `"HI mode"`, e)
	case e.Overrun:
		t.slice(thread, `"overrun"`, e)
	case e.Kind == sim.Ran:
		t.slice(thread, t.quotedNames[e.Task], e)
	default:
		t.job(thread, e)
	}
}

// End completes the trace.
func (t *Writer) End() { fmt.Fprint(t.w, tail) }

// job writes the instants in the life of a job that finished or was dropped.
func (t *Writer) job(thread int, e sim.Event) {
	owner := &t.tasks[e.Task]
	t.instant(thread, `"release"`, e.From)
	if owner.Gap() > 0 {
		t.instant(thread, `"virtual deadline"`, e.From+owner.Virtual)
	}
	if e.Missed {
		t.instant(thread, `"MISSED deadline"`, e.From+owner.Deadline)
	} else {
		t.instant(thread, `"deadline"`, e.From+owner.Deadline)
	}
	if e.Kind == sim.Dropped {
		t.instant(thread, `"dropped"`, e.To)
	}
}

func (t *Writer) slice(thread int, quotedName string, e sim.Event) {
	start := t.microseconds(e.From)
	duration := t.microseconds(e.To - e.From)
	fmt.Fprintf(t.w, sliceRecord, thread, quotedName, start, duration)
}

func (t *Writer) instant(thread int, quotedName string, at model.Time) {
	fmt.Fprintf(t.w, instantRecord, thread, quotedName, t.microseconds(at))
}

func (t *Writer) microseconds(quanta model.Time) string {
	length := t.inUserUnit(quanta)
	if length.Unit() != task.Tick {
		length = length.In(task.Microsecond)
	}
	return length.Number()
}
