package progress

// The parts that an answer can lack when it is stopped: docs/results.md, "Partial results".
const (
	Verdict    = "verdict"
	Details    = "details"
	AllBudgets = "all_budgets"
	HIBudgets  = "hi_budgets"
	LOService  = "lo_service"
	Limits     = "limits"
	Changes    = "changes"
	Placement  = "placement"
	Results    = "results"
	Steps      = "steps"
	Jobs       = "jobs"
)
