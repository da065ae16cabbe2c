// Package perfetto streams a simulation in the JSON trace event format, which
// Perfetto opens. Each processor is a process. Each task and interrupt is a thread, and so is
// the mode. A task with jitter or sections has another thread for each. A tick counts as 1 us.
package perfetto

import (
	"fmt"
	"io"
	"slices"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
	"mcsched/task"
)

// The pieces of a trace. "ph" is the kind of a record: M gives a name, X is a slice of
// time, and i is an instant, which "s":"t" confines to its thread. "ts" is when it
// starts and "dur" how long it lasts, in microseconds.
//
// A process's record comes before its others, so each of those starts with a comma.
const (
	head          = `{"displayTimeUnit":"ns","otherData":{"format_version":1},"traceEvents":[`
	processRecord = "\n" + `{"ph":"M","pid":%d,"name":"process_name","args":{"name":%s}}`
	threadRecord  = ",\n" + `{"ph":"M","pid":%d,"tid":%d,"name":"thread_name","args":{"name":%s}}`
	sliceRecord   = ",\n" + `{"ph":"X","pid":%d,"tid":%d,"name":%s,"ts":%s,"dur":%s}`
	instantRecord = ",\n" + `{"ph":"i","s":"t","pid":%d,"tid":%d,"name":%s,"ts":%s}`
	tail          = "\n]}\n"
)

// Trace writes one trace. It leaves errors to w, which should remember them.
type Trace struct {
	w io.Writer
	// lastID numbers processes and threads alike, from 1, as an operating system does.
	lastID int
}

// Start writes the head of a trace.
func Start(w io.Writer) *Trace {
	fmt.Fprint(w, head)
	return &Trace{w: w}
}

// End completes the trace.
func (t *Trace) End() { fmt.Fprint(t.w, tail) }

func (t *Trace) newID() int {
	t.lastID++
	return t.lastID
}

// Process writes the events of one processor.
type Process struct {
	w              io.Writer
	id, modeThread int
	// owners are the tasks, and from firstInterrupt on the interrupts.
	owners         []owner
	firstInterrupt int
	names          Names
	inUserUnit     func(model.Time) task.Time
}

// owner is a task or an interrupt, with its threads. Slices of one thread must not overlap.
type owner struct {
	model.Task
	quotedName                          string
	thread, jitterThread, sectionThread int
	released                            model.Time // its last job that has left
}

// Names are by number. The Sources are the tasks, and then the interrupts.
type Names struct {
	Processor                 string
	Sources, Resources, Modes []string
}

// Add names a processor and its threads. inUserUnit converts a number of its quanta.
func (t *Trace) Add(system model.System, names Names, inUserUnit func(model.Time) task.Time) *Process {
	if t.lastID > 0 {
		fmt.Fprint(t.w, ",")
	}
	p := &Process{w: t.w, id: t.newID(), firstInterrupt: len(system.Tasks), names: names, inUserUnit: inUserUnit}
	fmt.Fprintf(t.w, processRecord, p.id, plaintext.JSON(names.Processor))

	newThread := func(name string) int {
		thread := t.newID()
		fmt.Fprintf(t.w, threadRecord, p.id, thread, plaintext.JSON(name))
		return thread
	}
	p.modeThread = newThread("mode")
	holders := system.Holders()
	for i, source := range slices.Concat(system.Tasks, system.InterruptsAsTasks()) {
		name := names.Sources[i]
		o := owner{Task: source, quotedName: plaintext.JSON(name)}
		if i < p.firstInterrupt {
			o.thread = newThread(name)
		} else {
			o.thread = newThread(name + " (interrupt)")
		}
		if source.Jitter > 0 {
			o.jitterThread = newThread(name + ": jitter")
		}
		if i < p.firstInterrupt && holders[i] {
			o.sectionThread = newThread(name + ": sections")
		}
		p.owners = append(p.owners, o)
	}
	return p
}

// Observe writes an event.
func (p *Process) Observe(e sim.Event) {
	if e.Kind.OfInterrupt() {
		e.Task += p.firstInterrupt
	}
	o := &p.owners[e.Task]
	switch {
	case e.Kind == sim.InHI:
		p.slice(p.modeThread, plaintext.JSON(p.names.Modes[e.Mode]), e)
	case e.Degraded:
		p.slice(o.thread, `"degraded"`, e)
	case e.Overrun:
		p.slice(o.thread, `"overrun"`, e)
	case e.Lingering:
		p.slice(o.thread, `"lingers"`, e)
	case e.Kind == sim.Ran || e.Kind == sim.Handled:
		p.slice(o.thread, o.quotedName, e)
	case e.Kind == sim.Held:
		p.slice(o.sectionThread, p.aboutResource("holds ", e), e)
	case e.Kind == sim.Blocked:
		p.slice(o.thread, p.aboutResource("blocked on ", e), e)
	case e.Kind.IsLife():
		p.job(o, e)
	}
}

func (p *Process) aboutResource(verb string, e sim.Event) string {
	if e.Resource == model.Processor {
		return plaintext.JSON(verb + "the processor")
	}
	return plaintext.JSON(verb + p.names.Resources[e.Resource])
}

// job writes the instants in the life of a job that has left, or of a request.
func (p *Process) job(o *owner, e sim.Event) {
	arrival := e.From - e.Late
	if e.Late > 0 {
		p.instant(o.jitterThread, `"arrival"`, arrival)
	}
	if waitsFrom := max(arrival, o.released); waitsFrom < e.From {
		p.slice(o.jitterThread, `"not yet released"`, sim.Event{From: waitsFrom, To: e.From})
	}
	o.released = e.From

	p.instant(o.thread, `"release"`, e.From)
	p.virtualDeadlines(o, arrival)
	if e.Missed {
		p.instant(o.thread, `"MISSED deadline"`, arrival+o.Deadline)
	} else if o.Deadline != model.NoDeadline {
		p.instant(o.thread, `"deadline"`, arrival+o.Deadline)
	}
	switch e.Kind {
	case sim.Dropped:
		p.instant(o.thread, `"dropped"`, e.To)
	case sim.CutOff:
		p.instant(o.thread, `"cut off"`, e.To)
	case sim.Refused:
		p.instant(o.thread, `"refused"`, e.To)
	}
}

// virtualDeadlines writes each that is earlier than the next mode's.
func (p *Process) virtualDeadlines(o *owner, arrival model.Time) {
	for mode := range 1 + o.Middles() {
		if o.DeadlineIn(mode) == o.DeadlineIn(mode+1) {
			continue
		}
		name := `"virtual deadline"`
		if len(p.names.Modes) > 2 {
			name = plaintext.JSON("virtual deadline up to " + p.names.Modes[mode])
		}
		p.instant(o.thread, name, arrival+o.DeadlineIn(mode))
	}
}

func (p *Process) slice(thread int, quotedName string, e sim.Event) {
	start := p.microseconds(e.From)
	duration := p.microseconds(e.To - e.From)
	fmt.Fprintf(p.w, sliceRecord, p.id, thread, quotedName, start, duration)
}

func (p *Process) instant(thread int, quotedName string, at model.Time) {
	fmt.Fprintf(p.w, instantRecord, p.id, thread, quotedName, p.microseconds(at))
}

func (p *Process) microseconds(quanta model.Time) string {
	length := p.inUserUnit(quanta)
	if length.Unit() != task.Tick {
		length = length.In(task.Microsecond)
	}
	return length.Number()
}
