package model

import "slices"

// Items returns the number of the problem's tasks and interrupts. They are numbered in that order.
func (p Problem) Items() int { return len(p.Tasks) + len(p.Interrupts) }

// Only returns the same question about some items, given in rising order, on a processor of their own. It has
// only the safe values, and no offsets or priorities. So it is for a proof, and for no claim of a miss.
func (p Problem) Only(items []int) Problem {
	overheads := p.Overheads
	p = p.Uncharged()
	var system System
	var estimates []Time
	system.Tasks = make(Set, 0, len(items))
	for _, item := range items {
		if item >= len(p.Tasks) {
			system.Interrupts = append(system.Interrupts, p.Interrupts[item-len(p.Tasks)])
			continue
		}
		system.Tasks = append(system.Tasks, p.Tasks[item])
		if p.Estimates != nil {
			estimates = append(estimates, p.Estimates[item])
		}
	}

	system.Tasks.ForgetUnusedService() // The items may lack the highest level.

	numbers := []int{Processor} // A resource's new number is its place here.
	for _, section := range p.Sections {
		place, kept := slices.BinarySearch(items, section.Task)
		if !kept {
			continue
		}
		if !slices.Contains(numbers, section.Resource) {
			numbers = append(numbers, section.Resource)
		}
		section.Task, section.Resource = place, slices.Index(numbers, section.Resource)
		system.Sections = append(system.Sections, section)
	}

	p = p.WithSystem(system)
	p.Estimates = estimates
	p.Offsets = nil
	p.Priorities = nil
	return p.Charged(overheads)
}
