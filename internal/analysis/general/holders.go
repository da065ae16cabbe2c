package general

// holders bounds what any choice of holders adds to a sum. Each resource has one holder
// and each task holds one resource, so either sum of the largest extras will do.
type holders struct {
	onResource []term
	// ofTasks sums the tasks before the current one, whose largest extra is ofCurrent.
	ofTasks, ofCurrent term
	current            int
}

func (h *holders) reset() {
	clear(h.onResource)
	h.ofTasks = term{}
	h.ofCurrent = term{}
}

// add needs each task's sections to come together.
func (h *holders) add(open *section, extra term) {
	if open.task != h.current {
		h.ofTasks = h.ofTasks.plus(h.ofCurrent)
		h.ofCurrent = term{}
		h.current = open.task
	}
	h.ofCurrent = h.ofCurrent.atLeast(extra)
	h.onResource[open.resource] = h.onResource[open.resource].atLeast(extra)
}

func (h *holders) extra() term {
	var ofResources term
	for _, largest := range h.onResource {
		ofResources = ofResources.plus(largest)
	}
	ofTasks := h.ofTasks.plus(h.ofCurrent)
	return term{
		value: min(ofResources.value, ofTasks.value),
		end:   min(ofResources.end, ofTasks.end),
		foot:  min(ofResources.foot, ofTasks.foot),
	}
}
