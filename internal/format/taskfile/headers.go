package taskfile

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/width"

	"mcsched/task"
)

// role is what a column means. The roles that --map takes are named by their key.
type role string

const (
	roleName      role = "name"
	roleLevel     role = "criticality"
	rolePeriod    role = "period"
	roleFrequency role = "frequency"
	roleDeadline  role = "deadline"
	roleVirtual   role = "virtual_deadline"
	roleBudget    role = "wcet"
	roleBudgetLO  role = "wcet_lo"
	roleBudgetHI  role = "wcet_hi"
	roleProcessor role = "processor"
	roleUnit      role = "unit"

	roleVersion     role = "format_version"
	roleID          role = "id"           // the name, if nothing else is
	roleArrival     role = "interarrival" // a period, where 0 means none
	roleRange       role = "range"        // an end of a range of budgets
	roleAmbiguous   role = "ambiguous"
	roleResource    role = "resource"    // a processor or a lock
	roleOutside     role = "outside"     // not in the model, unless zero or empty
	rolePreemptive  role = "preemptive"  // not in the model, unless true
	roleProcessors  role = "processors"  // their number or speed: not in the model, unless one
	roleUnused      role = "unused"      // known not to matter
	roleUnknown     role = "unknown"     // listed, like an unused one
	roleLooksNeeded role = "looks-known" // too like a known header to pass over
)

var mappable = []role{
	roleName, roleLevel, rolePeriod, roleFrequency, roleDeadline, roleVirtual, roleBudget, roleBudgetLO, roleBudgetHI, roleProcessor, roleUnit,
}

var spellings = map[role]string{
	roleName:      "name taskname task n",
	roleID:        "id taskid",
	roleLevel:     "criticality crit level criticalitylevel critlevel l deadlinetype dal asil sil",
	rolePeriod:    "period t taskperiod",
	roleArrival:   "minimuminterarrivaltime mininterarrivaltime minimuminterarrival mininterarrival interarrivaltime interarrival minimumseparation",
	roleFrequency: "frequency freq rate",
	roleDeadline:  "deadline d taskdeadline relativedeadline",
	roleVirtual:   "virtualdeadline vd",
	roleBudget:    "wcet c execution executiontime exectime capacity budget worstcaseexecutiontime computationtime",
	roleBudgetLO:  "wcetlo wcetlow clo clow cl wcet0 budgetlo lowcet lobudget executiontimelo",
	roleBudgetHI:  "wcethi wcethigh chi chigh ch wcet1 budgethi hiwcet hibudget executiontimehi",
	roleRange:     "wcetmin wcetmax minwcet maxwcet",
	roleAmbiguous: "p",
	roleUnit:      "unit units timeunit",
	roleVersion:   "formatversion",

	roleProcessor:  "processor core cpu pe coreid cpuid processorid affinity",
	roleProcessors: "processors cores cpus numcores nbcores speed",
	roleResource:   "resource",
	rolePreemptive: "preemptive preemptible preemptable",
	roleOutside:    "jitter j blocking b resources dependency dependencies nonpreemptive np trigger lock locks mutex after followedby aperiodic",
	roleUnused: "priority prio offset phase utilization utilisation util u bcet acet bcrt wcrt let tasktype type description " +
		"comment comments note notes label owner source maximuminterarrivaltime maxinterarrivaltime schema version",
}

var roles, knownHeaders = func() (map[string]role, []string) {
	roles := map[string]role{}
	for meaning, words := range spellings {
		for word := range strings.FieldsSeq(words) {
			roles[word] = meaning
		}
	}
	return roles, slices.Sorted(maps.Keys(roles))
}()

// Parts of an unknown header that show what it is about.
var (
	outsideParts = []string{
		"jitter", "blocking", "resource", "depend", "preempt", "backup", "preced", "predecessor", "successor",
		"suspen", "criticalsection", "semaphore", "mutex", "overhead",
	}
	neededParts = []string{"virtual", "deadline", "period", "wcet", "budget", "criticality", "interarrival"}
)

type column struct {
	index  int
	header string
	role   role
	unit   task.Unit
	hertz  int    // the power of ten of a frequency's unit
	like   string // the known header that a roleLooksNeeded one resembles
	// inHertz says that the header names a unit of frequency.
	inHertz bool
}

var unitSuffix = regexp.MustCompile(`(?:\s*[(\[]\s*(?:in\s+)?(\pL+)\s*[)\]]|(?:\s+in)?[\s_/,-]+(\pL+))$`)

// standardColumns spares a batch the work of classifying them on every line.
var standardColumns = func() map[string]column {
	columns := map[string]column{}
	for _, meaning := range append(mappable, roleVersion) {
		columns[string(meaning)] = column{header: string(meaning), role: meaning}
	}
	return columns
}()

var hertzPowers = map[string]int{"hz": 0, "khz": 3}

// classify reads a header, ignoring case, spacing and punctuation.
func classify(header string) column {
	if c, ok := standardColumns[header]; ok {
		return c
	}
	c := column{header: header}
	text := strings.ToLower(strings.TrimSpace(width.Fold.String(header)))
	if strings.HasPrefix(text, replacedPrefix) {
		return column{header: header, role: roleUnused}
	}
	if c.role = roles[squeeze(text)]; c.role != "" {
		return c
	}
	if match := unitSuffix.FindStringSubmatch(text); match != nil {
		word := match[1] + match[2]
		unit, err := task.ParseUnit(word)
		if c.hertz, c.inHertz = hertzPowers[word]; c.inHertz || err == nil {
			c.unit, text = unit, strings.TrimSuffix(text, match[0])
		}
	}
	key := squeeze(text)
	if c.role = roles[key]; c.role == "" {
		c.role, c.like = guess(key, stem(text))
	}
	if c.inHertz && c.role == rolePeriod {
		c.role = roleFrequency
	}
	return c
}

// stem returns a header without its last word, which may be a unit that we do not know.
func stem(text string) string { return squeeze(unitSuffix.ReplaceAllString(text, "")) }

func guess(key, stem string) (meaning role, like string) {
	has := func(part string) bool { return strings.Contains(key, part) }
	if slices.ContainsFunc(outsideParts, has) {
		return roleOutside, ""
	}
	if len(key) >= 5 && len(key) < 40 {
		for distance := 1; distance <= 2; distance++ {
			for _, known := range knownHeaders {
				if len(known) >= 4 && roles[known] != roleUnused && levenshtein.ComputeDistance(key, known) == distance {
					return roleLooksNeeded, displayed(known)
				}
			}
		}
	}
	if i := slices.IndexFunc(neededParts, has); i >= 0 {
		return roleLooksNeeded, displayed(neededParts[i])
	}
	if meaning := roles[stem]; isTime(meaning) {
		return roleLooksNeeded, string(meaning)
	}
	return roleUnknown, ""
}

// displayed returns the key that a known header stands for.
func displayed(known string) string {
	if known == "virtual" {
		return string(roleVirtual)
	}
	if slices.Contains(mappable, roles[known]) {
		return string(roles[known])
	}
	return known
}

func isTime(meaning role) bool {
	switch meaning {
	case rolePeriod, roleArrival, roleDeadline, roleVirtual, roleBudget, roleBudgetLO, roleBudgetHI, roleRange:
		return true
	}
	return false
}

// squeeze keeps letters and digits, in lower case.
func squeeze(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, width.Fold.String(text))
}
