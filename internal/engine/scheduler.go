package engine

// Scheduler is a run-time rule that a verdict can assume.
type Scheduler struct {
	// Summary is what it needs of the kernel, in a few words.
	Summary string
	Rules   []string
	// Explorable says that the explorer implements it, or one that it is no better than.
	Explorable bool
}

const (
	switchRule = "When a HI job has run for its LO budget and is not finished, switch to HI mode: drop every LO job"
	returnRule = " Return to LO mode when the processor is idle."
	stopRule   = "No LO job runs beyond its budget."
	fixedRule  = "Always run the job with the highest priority, which is 1, preemptively."
)

// The schedulers.
var (
	VirtualDeadlines = &Scheduler{
		Summary: "EDF on virtual deadlines, budgets, mode switch",
		Rules: []string{
			"Start in LO mode, and always run the job with the earliest virtual deadline, preemptively.",
			switchRule + ", and run the HI job with the earliest real deadline." + returnRule,
			stopRule,
		},
		Explorable: true,
	}
	PlainEDF = &Scheduler{
		Summary: "EDF",
		Rules: []string{
			"Always run the job with the earliest virtual deadline, preemptively. " +
				"No mode switch is needed, and one does no harm.",
			stopRule,
		},
		Explorable: true,
	}
	AMC = &Scheduler{
		Summary:    "fixed priorities, budgets, mode switch",
		Rules:      []string{fixedRule, switchRule + "." + returnRule, stopRule},
		Explorable: true,
	}
	SMC = &Scheduler{
		Summary: "fixed priorities, budgets",
		Rules: []string{
			fixedRule,
			"Stop a LO job at its budget. LO deadlines hold only while no HI job overruns.",
		},
	}
	Static = &Scheduler{
		Summary: "fixed priorities",
		Rules: []string{
			fixedRule,
			"No LO job runs beyond its wcet_hi, or its budget if it has none. " +
				"LO deadlines hold only while no job overruns.",
		},
	}
	JobPriorities = &Scheduler{
		Summary: "PLRS's job priorities, budgets, mode switch",
		Rules: []string{
			"Give each job its priority by the run-time rule of PLRS (Guan, Ekberg, Stigge and Yi, RTSS 2011). " +
				"The listed priorities are not safe as a static table.",
			switchRule + "." + returnRule,
			stopRule,
		},
	}
)
