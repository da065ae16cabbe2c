package gantt

import (
	"bytes"
	"html"

	"github.com/jedib0t/go-pretty/v6/text"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/truth/sim"
)

// This file draws what several processors add: above each one's lanes, its name and a band with its mode.

// Sizes in pixels.
const (
	bandHeight  = sectionHeight
	panelGap    = 44 // holds the axis's labels, and the next band
	idleGap     = 18 // holds only the band
	headingLeft = 12
	headingRise = 1
)

// maxHeadingLetters keeps a processor's name left of the plot.
const maxHeadingLetters = 16

// bandBoost makes a mode darker in the band than behind the lanes.
const bandBoost = 2.5

const svgStackStyle = "<style>\n" +
	".gantt .band{fill:#e4e8ea}" +
	".gantt .processor{font-size:13px;font-weight:700}\n" +
	"</style>"

// SVG returns the stack as one document, like [Chart.SVG].
func (s *Stack) SVG() []byte {
	whole := drawing{Chart: &s.Axis, traits: s.traits(), out: new(bytes.Buffer), stacked: true}
	whole.top = plotTop
	var panels []*drawing
	top := plotTop
	for _, p := range s.panels {
		d := whole
		d.Chart = p.Chart
		d.startAt(top)
		panels = append(panels, &d)
		whole.bottom = d.bottom
		top = d.bottom + panelGap
		if p.isIdle() {
			top = d.bottom + idleGap
		}
	}
	return whole.document(panels)
}

// repeatLabels writes the axis's below a panel, since the foot of a tall chart is out of sight.
func (d *drawing) repeatLabels(panel *drawing) {
	if len(panel.lanes) == 0 {
		return
	}
	const clearance = 4 // below the labels
	d.linef(`<rect width="100%%" y="%d" height="%d" fill="#fff" stroke="#fff" stroke-width="2"/>`,
		panel.bottom+1, axisLabelDrop+clearance)
	for _, at := range d.marks() {
		d.label("middle", at, panel.bottom+axisLabelDrop, d.timeText(at))
	}
}

func (d *drawing) heading() {
	short := text.Snip(plaintext.Terminal(d.Title), maxHeadingLetters, "…")
	d.linef(`<text class="processor" x="%d" y="%d"><title>%s</title>%s</text>`,
		headingLeft, d.top-headingRise, escape(d.Title), html.EscapeString(short))
}

// band draws the lowest mode all along. The others are drawn over it.
func (d *drawing) band() {
	top := d.top - bandHeight
	d.linef(`<rect class="band" width="100%%" y="%d" height="%d"><title>%s</title></rect>`,
		top, bandHeight, escape("the mode of "+d.Title))
	if len(d.lanes) == 0 {
		d.linef(`<text class="named" x="%d" y="%d">idle</text>`, sectionIndent, top+sectionText)
	}
}

func (d *drawing) inBand(e sim.Event) {
	opacity := topModeOpacity
	if d.hasMoreModes() {
		opacity = d.modeOpacity(int(e.Mode))
	}
	d.linef(`<g opacity="%.2f">`, bandBoost*opacity)
	d.box("shade", e, d.top-bandHeight, bandHeight, d.Title+" is in "+d.Modes[e.Mode])
	d.linef("</g>")
}

// bandLegend explains the lowest mode, which only a stack draws.
func (d *drawing) bandLegend() []entry {
	if !d.stacked {
		return nil
	}
	name := text.Snip(plaintext.Terminal(d.Modes[0]), maxModeLetters, "…")
	return []entry{{sampleBar("band", bandHeight), name}}
}
