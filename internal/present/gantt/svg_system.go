package gantt

import (
	"fmt"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
)

// This file draws what a real system adds: arrivals, sections, blocking and lingering.

// Sizes within a lane, in pixels.
const (
	sectionHeight = 11 // a band on top of the bar
	sectionIndent = 3  // of the resource's name
	sectionText   = 9  // from the top of the band to the name's baseline
	blockedHeight = 8
	jitterDrop    = 3 // The wait for a release hangs below the baseline.
	jitterHeight  = 3
	arrivalRise   = 7
)

// sectionColours is how many the named resources take in turn.
const sectionColours = 3

const svgSystemStyle = "<style>\n" +
	".gantt .handler{fill:#332288;stroke:#332288}" +
	".gantt .blocked{fill:#d55e00}" +
	".gantt .lingers{fill:#e4e8ea;stroke:#555;stroke-dasharray:3 2}\n" +
	".gantt .jitter{fill:#56b4e9}" +
	".gantt .arrival{stroke:#2b8cc4;stroke-width:1.5}\n" +
	".gantt .held0{fill:#8fd9c0}" +
	".gantt .held1{fill:#e9bcd5}" +
	".gantt .held2{fill:#f0e442}" +
	".gantt .exclusive{fill:#d3cbea}" +
	".gantt .resource{font-size:9px;pointer-events:none}\n" +
	"</style>"

func (d *drawing) systemLegend() []entry {
	var row []entry
	if d.hasInterrupts {
		row = append(row, entry{sampleBox("handler"), "interrupt"})
	}
	if d.hasJitter {
		row = append(row, entry{sampleBar("jitter", jitterHeight), "from arrival to release"})
	}
	if d.features.HasAny(model.Locks) {
		row = append(row, entry{sampleBar("held0", sectionHeight), "holds the named resource"})
	}
	if d.features.HasAny(model.NonPreemption) {
		row = append(row, entry{sampleBar("exclusive", sectionHeight), "non-preemptive"})
	}
	if d.hasSections {
		row = append(row, entry{sampleBar("blocked", blockedHeight), "blocked"})
	}
	if d.canLinger {
		row = append(row, entry{sampleBox("lingers"), d.lingersMeans()})
	}
	return row
}

func sampleBar(class string, height int) string {
	return fmt.Sprintf(`<rect class="%s" y="%d" width="13" height="%d"/>`, class, -4-height/2, height)
}

// arrival draws a job's wait for its release.
func (d *drawing) arrival(e sim.Event) {
	name, base := d.lanes[e.Task].name, d.baseline(e.Task)
	wait := beforeRelease(e)
	d.box("jitter", wait, base+jitterDrop, jitterHeight, name+" has arrived, and is not yet released,")
	d.upright("arrival", wait.From, base-arrivalRise, base+jitterDrop+jitterHeight, name+" arrives at")
}

// locking draws a section, a wait for one, or a dropped job's stay in one.
func (d *drawing) locking(e sim.Event) {
	name, base := d.lanes[e.Task].name, d.baseline(e.Task)
	resource := d.resourceName(e.Resource)
	top := base - d.barHeight - sectionHeight
	switch {
	case e.Kind == sim.Blocked:
		d.box("blocked", e, base-blockedHeight, blockedHeight, name+" is blocked by the holder of "+resource)
	case e.Kind == sim.Lingered:
		d.box("pending", e, base, pendingHeight, name+" lingers")
	case e.Resource == model.Processor:
		d.box("exclusive", e, top, sectionHeight, name+" is non-preemptive")
	case d.overlaps(e):
		class := fmt.Sprint("held", (e.Resource-1)%sectionColours)
		d.box(class, e, top, sectionHeight, name+" holds "+resource)
		d.clippedText("resource", e, top, resource)
	}
}
