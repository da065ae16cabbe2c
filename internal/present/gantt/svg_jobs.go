package gantt

import (
	"fmt"
	"html"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
)

// This file draws jobs, and has the shapes that they are made of.

func (d *drawing) execution(e sim.Event) {
	name := d.lanes[e.Task].name
	top := d.baseline(e.Task) - barHeight
	switch {
	case e.Degraded:
		d.box("degraded", e, top, barHeight, name+" runs with degraded service")
	case e.Overrun:
		d.box("over", e, top, barHeight, name+" runs "+d.pastBudget())
	case e.Lingering && d.lanes[e.Task].DegradedBudget > 0:
		d.box("lingers", e, top, barHeight, name+" is cut off, and runs on in its section")
	case e.Lingering:
		d.box("lingers", e, top, barHeight, name+" is dropped, and runs on in its section")
	case d.lanes[e.Task].interrupt:
		d.box("handler", e, top, barHeight, "the handler "+name+" runs")
	case d.lanes[e.Task].HI:
		d.box("hi", e, top, barHeight, name+" runs")
	default:
		d.box("lo", e, top, barHeight, name+" runs")
	}
}

// job draws a job's life. A release is an arrow up, and a deadline is an arrow down.
func (d *drawing) job(e sim.Event) {
	owner := &d.lanes[e.Task]
	name := owner.name
	arrival := e.From - e.Late
	deadline := arrival + owner.Deadline
	base := d.baseline(e.Task)
	top := base - arrowHeight

	if e.Late > 0 {
		d.arrival(e)
	}
	d.box("pending", e, base-pendingHeight/2, pendingHeight, name+" is pending")
	d.upright("release", e.From, base, top, name+" is released at")
	for mode, virtual := range owner.Virtuals() {
		if virtual == owner.DeadlineIn(mode+1) {
			continue
		}
		what := name + " is virtually due at"
		if d.hasMoreModes() {
			what = "up to " + d.Modes[mode] + ", " + what
		}
		d.upright("virtual", arrival+virtual, top, base, what)
	}
	if owner.Deadline != model.NoDeadline {
		d.upright("due", deadline, top, base, name+" is due at")
	}

	switch e.Kind {
	case sim.Dropped:
		d.label("middle", e.To, base-droppedRise, "×")
	case sim.Refused:
		d.label("start", e.To, base-droppedRise, refusedSign)
	case sim.CutOff:
		d.upright("cut", e.To, base-cutRise, base+missDrop, name+" is cut off at")
	}
	if e.Missed {
		d.upright("miss", deadline, base-missRise, base+missDrop, name+" misses its deadline at")
		d.label("bad middle", deadline, top, "miss")
	}
}

// box draws a rectangle along an event. Its tooltip is what happens, and when.
func (d *drawing) box(class string, e sim.Event, top, height int, what string) {
	if !d.overlaps(e) {
		return
	}
	left, right := d.percent(e.From), d.percent(e.To)
	tooltip := fmt.Sprintf("%s from %s to %s", what, d.timeText(e.From), d.timeText(e.To))
	d.linef(`<rect class="%s" x="%.4f%%" width="%.4f%%" y="%d" height="%d"><title>%s</title></rect>`,
		class, left, right-left, top, height, escape(tooltip))
}

// upright draws a line at an instant. If its class has an arrowhead, that is at toY.
func (d *drawing) upright(class string, at Time, fromY, toY int, what string) {
	if !d.shows(at) {
		return
	}
	tooltip := what + " " + d.timeText(at)
	d.linef(`<line class="%s" x1="%.4f%%" x2="%.4[2]f%%" y1="%d" y2="%d"><title>%s</title></line>`,
		class, d.percent(at), fromY, toY, escape(tooltip))
}

func (d *drawing) label(class string, at Time, y int, content string) {
	if !d.shows(at) {
		return
	}
	d.linef(`<text class="%s" x="%.4f%%" y="%d">%s</text>`, class, d.percent(at), y, escape(content))
}

// clippedText writes a name along an event. The inner document cuts it off where the event ends, at any zoom.
func (d *drawing) clippedText(class string, e sim.Event, top int, name string) {
	left, right := d.percent(e.From), d.percent(e.To)
	d.linef(`<svg x="%.4f%%" width="%.4f%%" y="%d" height="%d"><text class="%s" x="%d" y="%d">%s</text></svg>`,
		left, right-left, top, sectionHeight, class, sectionIndent, sectionText, escape(name))
}

// percent returns how far across the plot a time lies.
func (d *drawing) percent(t Time) float64 { return d.position(t, 100) }

// linef writes one line of the document.
func (d *drawing) linef(format string, arguments ...any) {
	fmt.Fprintf(d.out, format, arguments...)
	d.out.WriteByte('\n')
}

// escape makes any text fit for XML, which forbids control characters even as entities.
func escape(content string) string { return html.EscapeString(plaintext.Terminal(content)) }
