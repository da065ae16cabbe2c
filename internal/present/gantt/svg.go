package gantt

import (
	"bytes"
	"fmt"
	"html"

	"github.com/jedib0t/go-pretty/v6/text"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/present/axis"
	"mcsched/internal/truth/sim"
)

// Sizes in pixels.
const (
	svgWidth   = 1100
	svgLeft    = 170
	svgRight   = 40
	svgTop     = 52
	laneHeight = 36
	barHeight  = 15
)

// Colours that stay apart for colour-blind readers (Okabe and Ito).
const svgStyle = `<style>
.gantt{font:12px system-ui,sans-serif;fill:#222}
.gantt .hi{fill:#0072b2}.gantt .lo{fill:#9aa5ad}.gantt .over{fill:#e69f00}.gantt .mode{fill:#e69f00;opacity:.14}
.gantt line{stroke:#222}.gantt .grid{stroke:#ddd}.gantt .pending{fill:#555}
.gantt .release{marker-end:url(#tip)}.gantt .due{marker-end:url(#tip)}.gantt .virtual{stroke-dasharray:2 2;marker-end:url(#hollow)}
.gantt .switch{stroke:#a86f00;stroke-width:1.5}.gantt .miss{stroke:#c00;stroke-width:3}.gantt .bad{fill:#c00;font-weight:700}
.gantt .middle{text-anchor:middle}.gantt .end{text-anchor:end}
</style>
<defs><marker id="tip" markerWidth="7" markerHeight="7" refX="7" refY="3.5" orient="auto"><path d="M0 .5L7 3.5L0 6.5z"/></marker>
<marker id="hollow" markerWidth="8" markerHeight="8" refX="7.5" refY="4" orient="auto"><path d="M.5 1L7 4L.5 7z" fill="#fff" stroke="#222"/></marker></defs>
`

// drawing places times as percentages of the plot, so that a page can zoom by widening it.
type drawing struct {
	*Chart
	bytes.Buffer
	bottom int
}

func escape(content string) string { return html.EscapeString(plaintext.Terminal(content)) }

func (d *drawing) printf(format string, arguments ...any) { fmt.Fprintf(d, format+"\n", arguments...) }

func (d *drawing) x(t Time) float64 {
	return 100 * float64(min(max(t, d.From), d.To)-d.From) / float64(d.To-d.From)
}

func (d *drawing) box(class string, from, to Time, y, height int, tip string) {
	if max(from, d.From) < min(to, d.To) {
		d.printf(`<rect class="%s" x="%.4f%%" width="%.4f%%" y="%d" height="%d"><title>%s</title></rect>`,
			class, d.x(from), d.x(to)-d.x(from), y, height, escape(tip))
	}
}

func (d *drawing) upright(class string, at Time, y1, y2 int, tip string) {
	if d.shows(at) {
		d.printf(`<line class="%s" x1="%.4f%%" x2="%.4[2]f%%" y1="%d" y2="%d"><title>%s</title></line>`,
			class, d.x(at), y1, y2, escape(tip+" "+d.text(at)))
	}
}

func (d *drawing) label(class string, at Time, y int, content string) {
	if d.shows(at) {
		d.printf(`<text class="%s" x="%.4f%%" y="%d">%s</text>`, class, d.x(at), y, escape(content))
	}
}

// SVG returns the chart as a document, which can also stand inside a page.
func (c *Chart) SVG() []byte {
	d := &drawing{Chart: c, bottom: svgTop + laneHeight*len(c.Tasks) + 6}
	height := d.bottom + 62
	d.printf(`<svg xmlns="http://www.w3.org/2000/svg" class="gantt" role="img" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d">`, svgWidth, height)
	d.printf("<title>%s</title>\n%s"+`<rect width="100%%" height="100%%" fill="#fff"/>`, escape(c.Title), svgStyle)
	d.printf(`<text x="12" y="22" font-size="14" font-weight="600">%s</text>`, escape(text.Snip(c.Title, 128, "…")))
	d.printf(`<svg x="%d" width="%d" height="%d">`, svgLeft-24, svgWidth-svgLeft+24, d.bottom+26)
	d.printf(`<svg class="plot" x="24" width="%d" height="%d" overflow="visible" data-from="%s" data-to="%s" data-unit="%s" data-top="%d" data-bottom="%d">`,
		svgWidth-svgLeft-svgRight, d.bottom+26, d.Real(d.From).Number(), d.Real(d.To).Number(), d.Real(0).Unit(), svgTop, d.bottom)
	d.axis()
	for _, kinds := range [][2]sim.Kind{{sim.InHI, sim.InHI}, {sim.Ran, sim.Ran}, {sim.Finished, sim.Dropped}} {
		for _, e := range c.events {
			if e.Kind == kinds[0] || e.Kind == kinds[1] {
				d.event(e)
			}
		}
	}
	d.printf("</svg></svg>")
	for i, name := range c.Names {
		d.printf(`<text class="end" x="%d" y="%d"><title>%s</title>%s</text>`,
			svgLeft-28, baseline(i)-3, escape(name), html.EscapeString(text.Snip(plaintext.Terminal(name), 19, "…")))
	}
	d.legend()
	d.printf("</svg>")
	return d.Bytes()
}

func baseline(lane int) int { return svgTop + laneHeight*(lane+1) }

func (d *drawing) axis() {
	step := axis.RoundSpacing(d.Real(1), (d.To-d.From)/8)
	d.printf(`<g class="axis">`)
	for at := (d.From + step - 1) / step * step; at <= d.To; at += step {
		d.upright("grid", at, svgTop, d.bottom, "")
		d.label("middle", at, d.bottom+16, d.text(at))
	}
	d.printf("</g>")
	for i := range d.Tasks {
		d.printf(`<line class="grid" x1="0" x2="100%%" y1="%d" y2="%[1]d"/>`, baseline(i))
	}
}

func (d *drawing) event(e sim.Event) {
	task, name, y := &d.Tasks[e.Task], d.Names[e.Task], baseline(e.Task)
	period := fmt.Sprintf(" from %s to %s", d.text(e.From), d.text(e.To))
	switch {
	case e.Kind == sim.InHI:
		d.box("mode", e.From, e.To, svgTop, d.bottom-svgTop, "HI mode"+period)
		d.upright("switch", e.From, svgTop-8, d.bottom, name+" overruns at")
	case e.Overrun:
		d.box("over", e.From, e.To, y-barHeight, barHeight, name+" runs past its LO budget"+period)
	case e.Kind == sim.Ran && task.HI:
		d.box("hi", e.From, e.To, y-barHeight, barHeight, name+" runs"+period)
	case e.Kind == sim.Ran:
		d.box("lo", e.From, e.To, y-barHeight, barHeight, name+" runs"+period)
	default:
		d.box("pending", e.From, e.To, y-1, 2, name+" is pending"+period)
		d.upright("release", e.From, y, y-26, name+" is released at")
		if task.Gap() > 0 {
			d.upright("virtual", e.From+task.Virtual, y-26, y, name+" is virtually due at")
		}
		d.upright("due", e.From+task.Deadline, y-26, y, name+" is due at")
	}
	if e.Kind == sim.Dropped {
		d.label("middle", e.To, y-4, "×")
	}
	if e.Missed {
		d.upright("miss", e.From+task.Deadline, y-24, y+2, name+" misses its deadline at")
		d.label("bad middle", e.From+task.Deadline, y-26, "miss")
	}
}

func (d *drawing) legend() {
	x, y := 14, d.bottom+48
	entry := func(shape, name string) {
		d.printf(`<g transform="translate(%d %d)">%s<text x="18">%s</text></g>`, x, y, shape, name)
		x += 38 + 6*len(name)
	}
	for _, e := range [][2]string{{"hi", "HI job"}, {"lo", "LO job"}, {"over", "past its LO budget"}, {"mode", "HI mode"}} {
		entry(`<rect class="`+e[0]+`" y="-11" width="13" height="13"/>`, e[1])
	}
	entry(`<line class="release" x1="7" x2="7" y1="4" y2="-14"/>`, "release")
	for _, e := range [][2]string{{"virtual", "virtual deadline"}, {"due", "deadline"}, {"switch", "switch"}, {"miss", "miss"}} {
		entry(`<line class="`+e[0]+`" x1="7" x2="7" y1="-14" y2="4"/>`, e[1])
	}
	entry(`<text x="3">×</text>`, "dropped")
}
