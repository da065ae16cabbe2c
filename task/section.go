package task

import (
	"fmt"
	"iter"
	"slices"
	"strings"
)

// MaxResources is the largest number of resources in a [Set], and of sections in a [Task].
const MaxResources = 1_000

// Section says that a job may hold a resource, any number of times, for at most Length of
// its own execution each time. Sections do not nest: give nested resources one name.
type Section struct {
	Resource string
	Length   Time
}

// Sections is a list that never changes. Equal lists are ==, so a [Task] can be compared.
// The zero value is empty.
type Sections struct {
	first any // a link, or nil. An interface is compared by what it holds.
}

type link struct {
	Section
	rest Sections
}

// SectionsOf returns the list of the given sections.
func SectionsOf(sections ...Section) Sections {
	var list Sections
	for _, section := range slices.Backward(sections) {
		list = Sections{first: link{Section: section, rest: list}}
	}
	return list
}

// Empty reports whether there is no section.
func (s Sections) Empty() bool { return s.first == nil }

// All yields the sections in order.
func (s Sections) All() iter.Seq[Section] {
	return func(yield func(Section) bool) {
		next, ok := s.first.(link)
		for ok && yield(next.Section) {
			next, ok = next.rest.first.(link)
		}
	}
}

// String returns the sections as a cell holds them, such as "bus:20us;log:1ms".
func (s Sections) String() string {
	var parts []string
	for section := range s.All() {
		parts = append(parts, section.Resource+":"+section.Length.String())
	}
	return strings.Join(parts, ";")
}

// MarshalText implements [encoding.TextMarshaler], in the form of [Sections.String].
func (s Sections) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (s *Sections) UnmarshalText(text []byte) error {
	var sections []Section
	for part := range strings.SplitSeq(string(text), ";") {
		if strings.TrimSpace(part) == "" {
			continue
		}
		colon := strings.LastIndex(part, ":")
		if colon < 0 {
			return fmt.Errorf("the section %.60q names no resource; write it like bus:20us", part)
		}
		section := Section{Resource: strings.TrimSpace(part[:colon])}
		if err := section.Length.UnmarshalText([]byte(strings.TrimSpace(part[colon+1:]))); err != nil {
			return err
		}
		sections = append(sections, section)
	}
	*s = SectionsOf(sections...)
	return nil
}
