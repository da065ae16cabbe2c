package mcsched

import (
	"bytes"
	"fmt"
	"iter"
	"slices"

	"github.com/go-json-experiment/json/v1"

	"mcsched/task"
)

// maxSectionsOfAJob keeps the comparison of two lists, which recurses, shallow.
const maxSectionsOfAJob = 10_000

// ScenarioSection is a part of a job in which it holds a resource, or is not preempted.
type ScenarioSection struct {
	// It has either a Resource, or is NonPreemptive.
	Resource      string `json:"resource,omitempty"`
	NonPreemptive bool   `json:"non_preemptive,omitempty"`
	// The job enters it when it has run for At, and leaves it when it has run for Length more.
	At     Quantity `json:"at"`
	Length Quantity `json:"length"`
}

// ScenarioSections is a job's sections in order, and an array in JSON. Unlike a slice it can be compared with ==.
type ScenarioSections struct {
	first any // a sectionLink, or nil. An interface is compared by what it holds.
}

type sectionLink struct {
	section ScenarioSection
	rest    ScenarioSections
}

// ScenarioSectionsOf returns the list of the given sections.
func ScenarioSectionsOf(sections ...ScenarioSection) ScenarioSections {
	var list ScenarioSections
	for _, section := range slices.Backward(sections) {
		list = ScenarioSections{first: sectionLink{section: section, rest: list}}
	}
	return list
}

// All yields the sections in order.
func (s ScenarioSections) All() iter.Seq[ScenarioSection] {
	return func(yield func(ScenarioSection) bool) {
		link, more := s.first.(sectionLink)
		for more && yield(link.section) {
			link, more = link.rest.first.(sectionLink)
		}
	}
}

// MarshalJSON implements [encoding/json.Marshaler].
func (s ScenarioSections) MarshalJSON() ([]byte, error) {
	return json.Marshal(slices.AppendSeq([]ScenarioSection{}, s.All()))
}

// UnmarshalJSON implements [encoding/json.Unmarshaler].
func (s *ScenarioSections) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	var sections []ScenarioSection
	if err := decoder.Decode(&sections); err != nil {
		return fmt.Errorf(`%w, in "sections", which is a list like [{"resource":"bus","at":0,"length":1}]`, err)
	}
	if len(sections) > maxSectionsOfAJob {
		return fmt.Errorf("a job has %d sections, and the limit is %d", len(sections), maxSectionsOfAJob)
	}
	*s = ScenarioSectionsOf(sections...)
	return nil
}

// inUnit puts every bare time in a unit.
func (s ScenarioSections) inUnit(unit task.Unit) ScenarioSections {
	sections := slices.Collect(s.All())
	for i := range sections {
		putIn(unit, &sections[i].At, &sections[i].Length)
	}
	return ScenarioSectionsOf(sections...)
}
