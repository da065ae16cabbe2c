package gantt

import (
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/truth/sim"
)

// This file lays out the lanes, and draws their arrows. An arrow stands clear of the bars, so it hides none.

// laneSizes are in pixels.
type laneSizes struct{ laneHeight, barHeight, arrowLength int }

var (
	roomy   = laneSizes{laneHeight: 36, barHeight: 15, arrowLength: 9}
	compact = laneSizes{laneHeight: 22, barHeight: 9, arrowLength: 5}
)

const (
	// lanesInBlock is the most that are roomy. More are compact, with the axis's labels between blocks of so many.
	lanesInBlock = 20
	blockGap     = 20
	// topLabelRise is from the top of a compact plot to its labels.
	topLabelRise = 14
	// arrowGap keeps an arrow's head off the bar.
	arrowGap = 1
	// arrowRoom is the least period, in pixels, at which a lane's arrows can be told apart.
	arrowRoom = 12
)

// startAt lays the lanes below a y. A stack's stay roomy, since it has labels between its panels.
func (d *drawing) startAt(top int) {
	d.laneSizes = roomy
	if len(d.lanes) > lanesInBlock && !d.stacked {
		d.laneSizes = compact
	}
	d.top = top
	d.bottom = d.baseline(len(d.lanes)-1) + belowLastLane
}

// baseline returns the y of the line on which a task's jobs stand.
func (d *drawing) baseline(lane int) int {
	y := d.top + d.laneHeight*(lane+1)
	if d.laneSizes == compact {
		y += blockGap * (lane / lanesInBlock)
	}
	return y
}

// labelRows returns each y at which the axis has its labels, so that some are in sight however tall the chart is.
func (d *drawing) labelRows() []int {
	var rows []int
	if d.laneSizes == compact {
		rows = append(rows, d.top-topLabelRise)
		for lane := lanesInBlock; lane < len(d.lanes); lane += lanesInBlock {
			rows = append(rows, d.baseline(lane-1)+blockGap)
		}
	}
	return append(rows, d.bottom+axisLabelDrop)
}

// zoomForArrows returns how many times as wide the plot must be for a lane's arrows to have room.
func (d *drawing) zoomForArrows(l lane) float64 {
	return arrowRoom * float64(d.To-d.From) / (float64(l.Period) * (plotRight - plotLeft))
}

func (d *drawing) isCrowded(l lane) bool { return d.zoomForArrows(l) > 1 }

func (d *drawing) hasCrowdedLane() bool { return slices.ContainsFunc(d.lanes, d.isCrowded) }

// jobs draws each one's life. The arrows of a crowded lane are in a hidden group, which a page shows as it zooms.
func (d *drawing) jobs() {
	crowded := make([][]sim.Event, len(d.lanes))
	for _, e := range d.events {
		if !e.Kind.IsLife() {
			continue
		}
		if d.isCrowded(d.lanes[e.Task]) {
			crowded[e.Task] = append(crowded[e.Task], e)
		} else {
			d.arrows(e)
		}
		d.job(e)
	}
	for lane, jobs := range crowded {
		if jobs == nil {
			continue
		}
		d.linef(`<g class="crowded" data-zoom="%.2f">`, d.zoomForArrows(d.lanes[lane]))
		for _, e := range jobs {
			d.arrows(e)
		}
		d.linef("</g>")
	}
}

// arrows points up at a release from below the lane, and down at each deadline from above the bars.
func (d *drawing) arrows(e sim.Event) {
	owner := &d.lanes[e.Task]
	arrival := e.From - e.Late
	below := d.baseline(e.Task) + arrowGap
	above := d.baseline(e.Task) - d.barHeight - arrowGap

	if e.Late > 0 {
		d.arrival(e)
	}
	d.upright("release", e.From, below+d.arrowLength, below, owner.name+" is released at")
	for mode, virtual := range owner.Virtuals() {
		if virtual == owner.DeadlineIn(mode+1) {
			continue
		}
		what := owner.name + " is virtually due at"
		if d.hasMoreModes() {
			what = "up to " + d.Modes[mode] + ", " + what
		}
		d.upright("virtual", arrival+virtual, above-d.arrowLength, above, what)
	}
	if owner.Deadline != model.NoDeadline {
		d.upright("due", arrival+owner.Deadline, above-d.arrowLength, above, owner.name+" is due at")
	}
}
