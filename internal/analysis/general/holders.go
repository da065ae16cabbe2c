package general

// holders bounds what any choice of holders adds to a sum. Give each resource a price. A choice then adds
// at most all the prices, and for each task the most by which one of its extras exceeds its resource's price.
type holders struct {
	extras []extra
	// largest has the largest extra on each resource.
	largest []term
}

// extra is what a section adds if its task is a holder.
type extra struct {
	task, resource int
	term
}

func (h *holders) reset() {
	clear(h.largest)
	h.extras = h.extras[:0]
}

// add needs each task's sections to come together.
func (h *holders) add(open *section, amount term) {
	if amount != (term{}) {
		h.extras = append(h.extras, extra{open.task, open.resource, amount})
		h.largest[open.resource] = h.largest[open.resource].atLeast(amount)
	}
}

// bound takes the better of prices of zero, and prices so high that no extra exceeds them. For the foot it
// also tries the prices that served for the value, so that a sum which falls is seen to.
func (h *holders) bound() term {
	if len(h.extras) == 0 {
		return term{}
	}
	var ofResources term
	for _, largest := range h.largest {
		ofResources = ofResources.plus(largest)
	}

	var ofTasks, ofTask term
	atSamePrices, abovePrice := ofResources.value, Time(0)
	for k := range h.extras {
		e := &h.extras[k]
		ofTask = ofTask.atLeast(e.term)
		abovePrice = max(abovePrice, e.foot-h.largest[e.resource].value)
		if k+1 == len(h.extras) || h.extras[k+1].task != e.task {
			ofTasks = ofTasks.plus(ofTask)
			atSamePrices += abovePrice
			ofTask, abovePrice = term{}, 0
		}
	}
	return term{
		value: min(ofResources.value, ofTasks.value),
		end:   min(ofResources.end, ofTasks.end),
		foot:  min(ofResources.foot, ofTasks.foot, atSamePrices),
	}
}
