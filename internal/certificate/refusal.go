package certificate

import "fmt"

// Refusal is why a certificate does not prove its claim. A check that fails panics with one, so
// that no caller can overlook it, and [Guard] returns it.
type Refusal struct{ error }

// refuse ends the check. It does not return.
func refuse(format string, arguments ...any) {
	panic(Refusal{fmt.Errorf(format, arguments...)})
}

// require refuses unless a condition holds.
func require(holds bool, format string, arguments ...any) {
	if !holds {
		refuse(format, arguments...)
	}
}

// Guard runs checks, and returns the first refusal. Any other panic passes through.
func Guard(checks func()) (err error) {
	defer func() {
		cause := recover()
		if cause == nil {
			return
		}
		refusal, ok := cause.(Refusal)
		if !ok {
			panic(cause)
		}
		err = refusal
	}()

	checks()
	return nil
}
