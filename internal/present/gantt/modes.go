package gantt

import (
	"fmt"

	"github.com/jedib0t/go-pretty/v6/text"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/truth/sim"
)

// This file draws what degraded service and further levels add.

// The shade of a mode grows evenly from the first's opacity to the top one's.
const (
	firstModeOpacity = 0.14
	topModeOpacity   = 0.4
)

// maxModeLetters lets seven modes share a row of the legend.
const maxModeLetters = 17

const svgModeStyle = "<style>\n" +
	".gantt .degraded{fill:#009e73;stroke:#009e73}" +
	".gantt .cut{stroke:#004d38;stroke-width:3}" +
	".gantt .shade{fill:#e69f00}" +
	".gantt .named{font-size:9px;pointer-events:none}\n" +
	"</style>"

// refusedSign is for a job that came too soon for its degraded period.
const refusedSign = "ø"

func (c *Chart) hasMoreModes() bool { return len(c.Modes) > 2 }

// pastBudget says of a job that it overruns.
func (c *Chart) pastBudget() string {
	if c.hasMoreModes() {
		return "past its lowest budget"
	}
	return "past its LO budget"
}

func (d *drawing) modeOpacity(mode int) float64 {
	return firstModeOpacity + (topModeOpacity-firstModeOpacity)*float64(mode-1)/float64(len(d.Modes)-2)
}

// inMode shades every lane of the processor, and draws the switch.
func (d *drawing) inMode(e sim.Event) {
	name := d.Modes[e.Mode]
	if !d.hasMoreModes() {
		d.box("mode", e, d.top, d.bottom-d.top, name)
	} else if d.overlaps(e) {
		d.linef(`<g opacity="%.2f">`, d.modeOpacity(int(e.Mode)))
		d.box("shade", e, d.top, d.bottom-d.top, name)
		d.linef("</g>")
	}
	if d.overlaps(e) && d.stacked {
		d.inBand(e)
	}
	if d.overlaps(e) && (d.stacked || d.hasMoreModes()) {
		d.clippedText("named", e, d.top-sectionHeight, name)
	}
	d.upright("switch", e.From, d.top-switchRise, d.bottom, d.lanes[e.Task].name+" overruns at")
}

// modeLegend has a row for the service and one for the modes.
func (d *drawing) modeLegend() (service, modes []entry) {
	if d.canDegrade() {
		service = append(service, entry{sampleBox("degraded"), "degraded service"})
	}
	if d.canCutOff {
		service = append(service, entry{sampleLineDown("cut"), "cut off at its degraded budget"})
	}
	if d.canRefuse {
		service = append(service, entry{sampleSign(refusedSign), "refused: too soon for its degraded period"})
	}
	for mode := 1; mode < len(d.Modes) && d.hasMoreModes(); mode++ {
		sample := fmt.Sprintf(`<g opacity="%.2f">%s</g>`, d.modeOpacity(mode), sampleBox("shade"))
		modes = append(modes, entry{sample, text.Snip(plaintext.Terminal(d.Modes[mode]), maxModeLetters, "…")})
	}
	return service, modes
}

func (t traits) serviceLegend() []string {
	var entries []string
	if t.canDegrade() {
		entries = append(entries, "o runs degraded")
	}
	if t.canCutOff {
		entries = append(entries, "c cut off")
	}
	if t.canRefuse {
		entries = append(entries, "r refused by its degraded period")
	}
	return entries
}
