package hunt

// This file changes a pose.

// alterations are equally likely.
var alterations = []func(*aimer){
	(*aimer).flipSeat, (*aimer).flipSeat, (*aimer).flipSeat,
	(*aimer).alignEnd, (*aimer).alignEnd, (*aimer).alignEnd,
	(*aimer).fitJob,
	(*aimer).shiftEnd,
	(*aimer).moveSeat,
	(*aimer).shortenSeat,
	(*aimer).rankSeat,
	(*aimer).giveHeadStart,
	(*aimer).lagSeat, (*aimer).lagSeat,
}

// alterAgainOdds is how often a step makes one more change.
const alterAgainOdds = 3

func (a *aimer) alter() {
	for again := true; again; again = a.oneIn(alterAgainOdds) {
		alterations[a.random.IntN(len(alterations))](a)
		a.next.end = min(max(1, a.next.end), longestRun)
	}
}

// weighty draws a task that has a job in the pose, with a chance that grows with a weight.
func (a *aimer) weighty(weight func(i int) Time) int {
	a.meter.Spend(len(a.tasks))
	var sum float64
	for i := range a.tasks {
		sum += float64(weight(i))
	}
	mark := a.random.Float64() * sum
	for i := range a.tasks {
		mark -= float64(weight(i))
		if mark < 0 {
			return i
		}
	}
	return a.random.IntN(len(a.tasks))
}

// someSeated draws a task whose seat matters.
func (a *aimer) someSeated() int {
	return a.weighty(func(i int) Time {
		if task := &a.tasks[i]; (task.HI || i == a.watched) && task.Deadline <= a.next.end {
			return task.BudgetHI
		}
		return 0
	})
}

// flipSeat puts all of a task's jobs off, or none.
func (a *aimer) flipSeat() {
	i := a.someSeated()
	if s := &a.next.seats[i]; s.within > a.tasks[i].Gap() {
		*s = seat{within: noJob}
	} else {
		*s = seat{within: everyJob}
	}
}

// moveSeat puts off only a task's last few jobs.
func (a *aimer) moveSeat() {
	a.next.seats[a.someSeated()] = seat{within: a.upTo(a.next.end)}
}

// shortenSeat has a task's last job due before the end.
func (a *aimer) shortenSeat() {
	i := a.someSeated()
	a.next.seats[i].short = a.upTo(a.tasks[i].Period >> a.random.IntN(shiftScales))
}

func (a *aimer) rankSeat() { a.next.seats[a.someSeated()].rank = a.someRank() }

func (a *aimer) someRank() Time { return a.upTo(tieRanks - 2) }

// lagSeat starts a task later. A less urgent job can then run first, or a job that is due
// after the end can overrun just when others have run.
func (a *aimer) lagSeat() {
	i := a.random.IntN(len(a.tasks))
	task, other := &a.tasks[i], a.someSeated()
	lags := [...]Time{
		0,
		a.held.otherEnded,
		a.held.otherEnded - task.BudgetLO,
		a.next.seats[other].delayOf(&a.tasks[other], a.next.end).by,
		a.anyTask().BudgetLO,
		a.upTo(min(task.Period, a.next.end)),
	}
	a.next.seats[i] = seat{lag: max(0, lags[a.random.IntN(len(lags))])}
}

// giveHeadStart lets some tasks run before all others start, even if they are less urgent.
func (a *aimer) giveHeadStart() {
	const goesFirst = -1 // stands for a lag meanwhile
	var lead Time
	for i := range a.tasks {
		if a.next.seats[i].delayOf(&a.tasks[i], a.next.end) == unmoved && a.oneIn(2) {
			lead += a.tasks[i].BudgetLO
			a.next.seats[i].lag = goesFirst
		}
	}
	lead = min(lead, a.next.end)
	for i := range a.tasks {
		switch s := &a.next.seats[i]; {
		case s.lag == goesFirst:
			*s = seat{}
		case s.lag > 0 || s.within <= a.tasks[i].Gap() || a.next.end < a.tasks[i].Deadline:
			s.lag += lead
		}
	}
	a.next.end += lead
}

// alignEnd moves the end until a job that is put off is virtually due together with one that is not.
// That is the soonest that the other one can delay it.
func (a *aimer) alignEnd() {
	task := &a.tasks[a.someSeated()]
	other := &a.tasks[a.weighty(func(i int) Time {
		if a.tasks[i].Virtual > 2*a.next.end {
			return 0
		}
		return a.tasks[i].BudgetLO
	})]
	gap := task.Gap()
	if earlier := earlierJobs[a.random.IntN(len(earlierJobs))] * task.Period; gap+earlier < a.next.end {
		gap += earlier
	}
	from := a.next.end - gap + 1 - a.upTo(1)*other.Period
	a.next.end = nextVirtualDeadline(other, from) + gap
}

// fitJob moves the end to the nearest on one side at which a HI task has just room for a job.
func (a *aimer) fitJob() {
	task := &a.tasks[a.weighty(func(i int) Time { return a.tasks[i].Overrun() })]
	from := a.next.end - task.Gap() + 1 - a.upTo(1)*task.Period
	a.next.end = nextVirtualDeadline(task, from) + task.Gap()
}

func (a *aimer) shiftEnd() {
	most := 1 + a.next.end>>(2+a.random.IntN(stretchScales))
	a.next.end += a.upTo(2*most) - most
}
