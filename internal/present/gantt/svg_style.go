package gantt

import "fmt"

// svgStyle gives each class of shape its look. The colours stay apart for colour-blind
// readers (Okabe and Ito).
const svgStyle = "<style>\n" +
	".gantt{font:12px system-ui,sans-serif;fill:#222}\n" +
	".gantt .hi{fill:#0072b2}" +
	".gantt .lo{fill:#9aa5ad}" +
	".gantt .over{fill:#e69f00}" +
	".gantt .mode{fill:#e69f00;opacity:.14}\n" +
	".gantt line{stroke:#222}" +
	".gantt .grid{stroke:#ddd}" +
	".gantt .pending{fill:#555}\n" +
	".gantt .release{marker-end:url(#tip)}" +
	".gantt .due{marker-end:url(#tip)}" +
	".gantt .virtual{stroke-dasharray:2 2;marker-end:url(#hollow)}\n" +
	".gantt .switch{stroke:#a86f00;stroke-width:1.5}" +
	".gantt .miss{stroke:#c00;stroke-width:3}" +
	".gantt .bad{fill:#c00;font-weight:700}\n" +
	".gantt .middle{text-anchor:middle}" +
	".gantt .end{text-anchor:end}\n" +
	"</style>"

// svgArrowheads defines the solid and the hollow head that the style refers to.
const svgArrowheads = `<defs>` +
	`<marker id="tip" markerWidth="7" markerHeight="7" refX="7" refY="3.5" orient="auto">` +
	`<path d="M0 .5L7 3.5L0 6.5z"/></marker>` + "\n" +
	`<marker id="hollow" markerWidth="8" markerHeight="8" refX="7.5" refY="4" orient="auto">` +
	`<path d="M.5 1L7 4L.5 7z" fill="#fff" stroke="#222"/></marker>` +
	`</defs>`

// The legend's sizes in pixels.
const (
	legendLeft      = 14
	legendRowHeight = 22
	// An entry is as wide as its sample, a gap, and its name at a guess for each letter.
	sampleAndGapWidth = 38
	letterWidth       = 6
)

// legend explains the style, with a sample of each class of shape in one row. A real system has a second.
func (d *drawing) legend() {
	x := legendLeft
	y := d.bottom + legendDrop
	entry := func(sample, name string) {
		d.linef(`<g transform="translate(%d %d)">%s<text x="18">%s</text></g>`, x, y, sample, name)
		x += sampleAndGapWidth + letterWidth*len(name)
	}

	entry(sampleBox("hi"), "HI job")
	entry(sampleBox("lo"), "LO job")
	entry(sampleBox("over"), "past its LO budget")
	entry(sampleBox("mode"), "HI mode")
	entry(sampleLineUp("release"), "release")
	entry(sampleLineDown("virtual"), "virtual deadline")
	entry(sampleLineDown("due"), "deadline")
	entry(sampleLineDown("switch"), "switch")
	entry(sampleLineDown("miss"), "miss")
	entry(`<text x="3">×</text>`, "dropped")

	x, y = legendLeft, y+legendRowHeight
	d.systemLegend(entry)
}

func sampleBox(class string) string {
	return fmt.Sprintf(`<rect class="%s" y="-11" width="13" height="13"/>`, class)
}

func sampleLineUp(class string) string {
	return fmt.Sprintf(`<line class="%s" x1="7" x2="7" y1="4" y2="-14"/>`, class)
}

func sampleLineDown(class string) string {
	return fmt.Sprintf(`<line class="%s" x1="7" x2="7" y1="-14" y2="4"/>`, class)
}
