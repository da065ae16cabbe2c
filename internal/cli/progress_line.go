package cli

import (
	"fmt"
	"strings"
	"time"

	"mcsched"
	"mcsched/internal/work/progress"
)

const (
	// The time left is guessed once a step with so many things to count has been watched for so long.
	fewestForGuess = 50
	guessAfter     = 2 * time.Second
	// longestGuess is far below what a duration holds.
	longestGuess = 365 * 24 * time.Hour
)

// progressLine words the steps that are under way. Its text is ASCII.
type progressLine struct {
	began  time.Time
	remark string
	// paced is how far the step with a guess was when it was first seen, at pacedSince.
	paced      progress.Step
	pacedSince time.Time
}

func (l *progressLine) text(steps []progress.Step, now time.Time) string {
	var parts []string
	if l.remark != "" {
		parts = append(parts, l.remark)
	}
	var left string
	for k, step := range steps {
		switch {
		case step.Total > 0:
			parts = append(parts, fmt.Sprintf("%s: %d of %d", step.Name, step.Done, step.Total))
		case step.Done > 0:
			parts = append(parts, fmt.Sprintf("%s: %d", step.Name, step.Done))
		case k == len(steps)-1: // Otherwise the next says more.
			parts = append(parts, step.Name)
		}
		if left == "" && step.Total >= fewestForGuess {
			left = l.guess(step, now)
		}
	}
	return fmt.Sprintf("%s (%s%s)", strings.Join(parts, "; "), now.Sub(l.began).Truncate(time.Second), left)
}

// guess returns a clause on the time that a step has left, or "".
func (l *progressLine) guess(step progress.Step, now time.Time) string {
	if step.Name != l.paced.Name || step.Total != l.paced.Total || step.Done < l.paced.Done {
		l.paced, l.pacedSince = step, now
	}
	watched, done := now.Sub(l.pacedSince), step.Done-l.paced.Done
	if watched < guessAfter || done == 0 {
		return ""
	}
	left := float64(watched) * float64(step.Total-step.Done) / float64(done)
	if left > float64(longestGuess) {
		return ""
	}
	return fmt.Sprintf(", about %s left", time.Duration(left).Round(time.Second))
}

// remarkFactor shows the margin while a command that prints it last goes on.
func (a *app) remarkFactor(m mcsched.Margins) {
	if m.AllBudgets.Positive() {
		a.display.remark("all budgets x " + m.AllBudgets.String())
	}
}
