package slurm

import (
	"fmt"
	"regexp"
	"strings"
)

// Options are a user's options for sbatch, sorted by the job that they suit.
type Options struct {
	// common go to both jobs.
	common []string
	// throttle is "%N" if at most N shards may run at once.
	throttle string
	// wait is for the merge alone, which ends last.
	wait bool
}

// special lists the options of sbatch(1) that cannot go to both jobs as they are.
// sbatch takes any start of a long name that is no other's; shortest is the least such.
var special = []struct {
	name, shortest string
	letter         byte
}{
	{"array", "ar", 'a'},
	{"quiet", "qu", 'Q'},
	{"wait", "wait", 'W'},
	{"test-only", "te", 0},
	{"wrap", "wr", 0},
	{"help", "he", 'h'},
	{"usage", "usa", 'u'},
	{"version", "vers", 'V'},
}

// lettersWithoutValue are the short options that others may follow in one word, as in -vQ.
const lettersWithoutValue = "hHOQsuvVW"

// arrayValue matches the indexes of --array, and its throttle.
var arrayValue = regexp.MustCompile(`^([^%]*)(%[1-9]\d*)?$`)

// ParseOptions sorts the options for a submission of so many shards. It refuses
// those with which sbatch would not queue our script.
func ParseOptions(words []string, shards int) (Options, error) {
	var o Options
	for len(words) > 0 {
		var next option
		next, words = cutOption(words)
		switch next.name {
		case "":
			o.common = append(o.common, next.words...)
		case "quiet": // It would hide the job's ID, and sbatch's other messages are not shown.
		case "wait":
			o.wait = true
		case "array":
			if err := o.setThrottle(next.value, shards); err != nil {
				return Options{}, err
			}
		default:
			return Options{}, fmt.Errorf("with %q, sbatch would not queue the experiment; "+
				"take it out of SubmitOptions.Sbatch", next.words[0])
		}
	}
	return o, nil
}

func (o *Options) setThrottle(array string, shards int) error {
	parts := arrayValue.FindStringSubmatch(array)
	if parts == nil || parts[1] != "" && parts[1] != fmt.Sprintf("1-%d", shards) {
		return fmt.Errorf("sbatch's array %q is not the %d shards; set their number with SubmitOptions.Shards, "+
			"and give the array as %%N to run at most N at once", array, shards)
	}
	o.throttle = parts[2]
	return nil
}

// option is one of sbatch's, with its value.
type option struct {
	// name is from [special], or notAnOption, or "" for any other.
	name, value string
	words       []string
}

// notAnOption names a word that sbatch would take for a script, or for the end of the options.
const notAnOption = "argument"

func cutOption(words []string) (next option, rest []string) {
	word := words[0]
	rest = words[1:]
	var valueFollows bool
	switch {
	case word == "-" || word == "--" || !strings.HasPrefix(word, "-"):
		next.name = notAnOption
	case strings.HasPrefix(word, "--"):
		name, value, hasValue := strings.Cut(word[2:], "=")
		next = option{name: specialName(name, 0), value: value}
		mayTakeValue := next.name == "" || next.name == "array"
		valueFollows = mayTakeValue && !hasValue && len(rest) > 0 && !strings.HasPrefix(rest[0], "-")
	case strings.Contains(lettersWithoutValue, word[1:2]):
		next.name = specialName("", word[1])
		if len(word) > 2 {
			rest = append([]string{"-" + word[2:]}, rest...)
			word = word[:2]
		}
	default:
		next = option{name: specialName("", word[1]), value: word[2:]}
		valueFollows = next.value == "" && len(rest) > 0 && word != "-k" // Its value is optional.
	}

	next.words = []string{word}
	if valueFollows {
		next.value = rest[0]
		next.words = append(next.words, rest[0])
		rest = rest[1:]
	}
	return next, rest
}

// specialName returns the full name for a long name or a letter, or "" if it is not special.
func specialName(long string, letter byte) string {
	for _, s := range special {
		abbreviates := strings.HasPrefix(s.name, long) && strings.HasPrefix(long, s.shortest)
		if abbreviates || letter != 0 && letter == s.letter {
			return s.name
		}
	}
	return ""
}
