package gantt

import (
	"fmt"
	"html"
	"math"
	"strconv"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/truth/sim"
)

// This file draws jobs, and has the shapes that they are made of.

func (d *drawing) execution(e sim.Event) {
	name := d.lanes[e.Task].name
	top := d.baseline(e.Task) - d.barHeight
	switch {
	case e.Degraded:
		d.box("degraded", e, top, d.barHeight, name+" runs with degraded service")
	case e.Overrun:
		d.box("over", e, top, d.barHeight, name+" runs "+d.pastBudget())
	case e.Lingering && d.lanes[e.Task].DegradedBudget > 0:
		d.box("lingers", e, top, d.barHeight, name+" is cut off, and runs on in its section")
	case e.Lingering:
		d.box("lingers", e, top, d.barHeight, name+" is dropped, and runs on in its section")
	case d.lanes[e.Task].interrupt:
		d.box("handler", e, top, d.barHeight, "the handler "+name+" runs")
	case d.lanes[e.Task].HI:
		d.box("hi", e, top, d.barHeight, name+" runs")
	default:
		d.box("lo", e, top, d.barHeight, name+" runs")
	}
}

// job draws a job's life, and how it ends.
func (d *drawing) job(e sim.Event) {
	name := d.lanes[e.Task].name
	deadline := e.From - e.Late + d.lanes[e.Task].Deadline
	base := d.baseline(e.Task)
	top := base - d.barHeight

	d.box("pending", e, base, pendingHeight, name+" is pending")
	switch e.Kind {
	case sim.Dropped:
		d.label("middle lost", e.To, base-droppedRise, "×")
	case sim.Refused:
		d.label("start", e.To, base-droppedRise, refusedSign)
	case sim.CutOff:
		d.upright("cut", e.To, top-cutRise, base+missDrop, name+" is cut off at")
	}
	if e.Missed {
		d.upright("miss", deadline, top-missRise, base+missDrop, name+" misses its deadline at")
		if !d.isCrowded(d.lanes[e.Task]) {
			d.label("bad middle", deadline, top-missRise-arrowGap, "miss")
		}
	}
}

// box draws a rectangle along an event. Its tooltip is what happens, and when.
func (d *drawing) box(class string, e sim.Event, top, height int, what string) {
	if !d.overlaps(e) {
		return
	}
	left, right := d.percent(e.From), d.percent(e.To)
	d.write(`<rect class="`, class, `" x="`, percentText(left), `" width="`, percentText(right-left),
		`" y="`, strconv.Itoa(top), `" height="`, strconv.Itoa(height), `"><title>`,
		escape(what), " from ", d.timeText(e.From), " to ", d.timeText(e.To), "</title></rect>\n")
}

// upright draws a line at an instant. If its class has an arrowhead, that is at toY.
func (d *drawing) upright(class string, at Time, fromY, toY int, what string) {
	if !d.shows(at) {
		return
	}
	x := percentText(d.percent(at))
	d.write(`<line class="`, class, `" x1="`, x, `" x2="`, x, `" y1="`, strconv.Itoa(fromY),
		`" y2="`, strconv.Itoa(toY), `"><title>`, escape(what), " ", d.timeText(at), "</title></line>\n")
}

func (d *drawing) label(class string, at Time, y int, content string) {
	if !d.shows(at) {
		return
	}
	d.write(`<text class="`, class, `" x="`, percentText(d.percent(at)), `" y="`, strconv.Itoa(y), `">`,
		escape(content), "</text>\n")
}

// clippedText writes a name along an event. The inner document cuts it off where the event ends, at any zoom.
func (d *drawing) clippedText(class string, e sim.Event, top int, name string) {
	left, right := d.percent(e.From), d.percent(e.To)
	d.linef(`<svg x="%.4f%%" width="%.4f%%" y="%d" height="%d"><text class="%s" x="%d" y="%d">%s</text></svg>`,
		left, right-left, top, sectionHeight, class, sectionIndent, sectionText, escape(name))
}

// percent returns how far across the plot a time lies.
func (d *drawing) percent(t Time) float64 { return d.position(t, 100) }

// percentText has four decimal places. It takes no negative number.
func percentText(percent float64) string {
	const scale = 10_000
	count := int(math.Round(percent * scale))
	return strconv.Itoa(count/scale) + "." + strconv.Itoa(scale + count%scale)[1:] + "%"
}

// write is for the shapes, of which there are so many that formatting would take most of the time.
func (d *drawing) write(parts ...string) {
	for _, part := range parts {
		d.out.WriteString(part)
	}
}

// linef writes one line of the document.
func (d *drawing) linef(format string, arguments ...any) {
	fmt.Fprintf(d.out, format, arguments...)
	d.out.WriteByte('\n')
}

// escape makes any text fit for XML, which forbids control characters even as entities.
func escape(content string) string { return html.EscapeString(plaintext.Terminal(content)) }
