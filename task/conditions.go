package task

// Conditions are what a proof took for granted about the platform. The zero value is
// continuous time without overheads.
type Conditions struct {
	// Discrete says that jobs are released, and complete, only at multiples of Tick.
	Discrete bool
	// Tick counts only in discrete time.
	Tick      Time
	Overheads Overheads
}
