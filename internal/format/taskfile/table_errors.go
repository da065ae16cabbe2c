package taskfile

import (
	"slices"
	"strings"
)

var (
	// errorShape matches what most languages make of "#REF!", "#NAME?" and "#N/A", and LibreOffice's "Err:502".
	errorShape = pattern(`^(#[¡¿]?\p{Lu}[\p{Lu}\p{Lo}\d_/. ]*[!?]|#\p{Lu}[/.]\p{Lu}\.?|Err:\d+)$`)
	// unmarkedErrors have neither mark nor slash.
	unmarkedErrors = setOf("#NV #PUUTTUU #HIÁNYZIK #YOK #NENÍ_K_DISPOZICI #NEDOSTUPNÝ #SAKNAS #GETTING_DATA")
	// englishErrors are no comment even when they stand alone.
	englishErrors = setOf("#REF! #N/A #VALUE! #DIV/0! #NAME? #NUM! #NULL! #SPILL! #CALC! #ERROR!")
)

func isErrorValue(cell string) bool {
	mayBeOne := strings.HasPrefix(cell, "#") || strings.HasPrefix(cell, "Err:")
	return mayBeOne && (unmarkedErrors[cell] || errorShape().MatchString(cell))
}

// refuseErrorRow refuses a row that starts as a comment does only because a formula failed.
// A lone "#TODO!" is a comment.
func refuseErrorRow(r row) error {
	first := r.cell(0)
	if !strings.HasPrefix(first, "#") {
		return nil
	}
	others := r.cells[1:]
	hasNumber := slices.ContainsFunc(others, startsWithDigit)
	isTooNarrow := len(first) > len("##") && strings.Trim(first, "#") == "" && hasNumber
	hasMoreErrors := !strings.Contains(first, " ") && slices.ContainsFunc(others, isErrorValue)
	if englishErrors[first] || isErrorValue(first) && len(others) > 0 || isTooNarrow || hasMoreErrors {
		return errErrorValue(r.line, first)
	}
	return nil
}

func errErrorValue(line int, cell string) error {
	return errorAt(line, "%.40q is a spreadsheet's error, so a task or a value may be missing; "+
		"mend the formula, or delete its row", cell)
}
