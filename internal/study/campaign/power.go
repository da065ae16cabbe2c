package campaign

import (
	"fmt"
	"slices"
	"strings"
)

// sized is a fault whose size is less if it is easier to follow.
type sized interface{ size() []Time }

// Power is how an analysis fared that was made unsound on purpose.
type Power[F sized] struct {
	Accepted, Wrong int
	Smallest        F
}

func (p *Power[F]) addWrong(fault F) {
	if p.Wrong == 0 || slices.Compare(fault.size(), p.Smallest.size()) < 0 {
		p.Smallest = fault
	}
	p.Wrong++
}

func (p *Power[F]) write(text *strings.Builder, name string) {
	fmt.Fprintf(text, "  %-45s wrong in %d of %d\n", name, p.Wrong, p.Accepted)
	if p.Wrong > 0 {
		fmt.Fprintln(text, "     ", p.Smallest)
	}
}
