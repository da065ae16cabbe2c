package taskfile

import (
	"slices"
	"strings"

	"mcsched/internal/format/plaintext"
)

const (
	// maxWrappers is how many objects and lists may lie around a task.
	maxWrappers = 6
	// maxListedSets bounds the memory that a batch takes when it is read whole.
	maxListedSets = 100_000
	// maxSharedBytes bounds the work of reading, for each set of a batch, what they all share.
	maxSharedBytes = 4 * MaxBytes
)

// jsonSet is one task set within a file of JSON or YAML.
type jsonSet struct {
	jsonValue
	// keyedByName says that the value is an object of tasks, and not one with the key "tasks".
	keyedByName bool
	// around are the keys of the objects around the value.
	around   []jsonValue
	comments []comment
	format   string
	// isPart says that the file holds other sets.
	isPart bool
}

// findJSONSets returns at least one set. It changes data.
func findJSONSets(data []byte, firstLine int, options Options) ([]jsonSet, error) {
	comments := plainJSON(data, firstLine)
	finder := setFinder{options: options, format: "JSON"}
	root := jsonValue{data: data, line: firstLine}
	if !root.data.IsValid() {
		return []jsonSet{{jsonValue: root}}, nil // Reading it finds the fault.
	}
	if err := finder.search(root, nil, 0); err != nil {
		return nil, err
	}
	return finder.withComments(comments)
}

// setFinder looks for the sets in a file: one, a list of them, or one within a wrapper.
type setFinder struct {
	options Options
	format  string
	sets    []jsonSet
}

// search adds at least one set. Whatever it cannot place becomes a set too, whose reading fails.
func (f *setFinder) search(v jsonValue, around []jsonValue, depth int) error {
	switch {
	case depth == maxWrappers:
	case v.isList() && f.isSet(v.first()):
		return f.searchList(v, around, depth)
	case v.isObject() && !v.any(isTasks):
		return f.searchWrapper(v, around, depth)
	}
	return f.add(jsonSet{jsonValue: v, around: around})
}

func (f *setFinder) add(set jsonSet) error {
	if len(f.sets) == maxListedSets {
		return errTooManySets(set.line)
	}
	set.format = f.format
	f.sets = append(f.sets, set)
	return nil
}

func errTooManySets(line int) error {
	return errorAt(line, "too many sets for one list; put one set on each line of a .jsonl file")
}

func (f *setFinder) searchList(list jsonValue, around []jsonValue, depth int) error {
	// Under a key such as "partitions" they may share a processor, and must not be judged apart.
	saysSets := list.key == "" || strings.HasSuffix(squeeze(list.key), "sets")
	before := len(f.sets)
	for item := range list.members() {
		if !saysSets && len(f.sets) > before {
			return errorAt(item.line, `key %.40q holds several lists of tasks; put all that share the processor `+
				`under "tasks", or call the key "tasksets" to judge each list alone`, list.key)
		}
		if err := f.search(item, around, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// searchWrapper looks into the one member of an object that holds tasks.
func (f *setFinder) searchWrapper(wrapper jsonValue, around []jsonValue, depth int) error {
	var holders []jsonValue
	beside := slices.Clip(around)
	for member := range wrapper.members() {
		if len(beside)+len(holders) > maxSettings {
			return errTooManySettings(member.line)
		}
		if f.holdsTasks(member, depth) && !isWaived(member.key, f.options) {
			holders = append(holders, member)
		} else {
			beside = append(beside, member)
		}
	}
	if len(holders) > 1 {
		return errorAt(holders[1].line, `the keys %s both hold tasks; put all that share the processor under "tasks"`,
			plaintext.Names([]string{holders[0].key, holders[1].key}))
	}
	if len(holders) == 0 || f.isTask(wrapper) || classify(holders[0].key).role == roleOutside {
		return f.add(jsonSet{jsonValue: wrapper, around: around})
	}

	holder := holders[0]
	isScalarOrList := func(v jsonValue) bool { return !v.isObject() }
	if holder.isObject() && holder.any(f.isTask) && !holder.any(isScalarOrList) && !holder.any(isTasks) {
		return f.add(jsonSet{jsonValue: holder, keyedByName: true, around: beside})
	}
	return f.search(holder, beside, depth+1)
}

func isTasks(member jsonValue) bool { return isTasksKey(member.key) }

// isTask reports whether a value is an object with a time among its own keys.
func (f *setFinder) isTask(v jsonValue) bool {
	isTime := func(member jsonValue) bool { return roleAsHeader(member.key, f.options).givesTime() }
	return v.isObject() && v.any(isTime)
}

func (f *setFinder) holdsTasks(v jsonValue, depth int) bool {
	return depth < maxWrappers && v.any(func(member jsonValue) bool {
		return f.isTask(member) || f.holdsTasks(member, depth+1)
	})
}

// isSet tells a set from a task, as the item of a list.
func (f *setFinder) isSet(item jsonValue) bool {
	if item.isList() {
		return item.first().isObject()
	}
	return !f.isTask(item) && item.any(func(member jsonValue) bool {
		if isTasks(member) {
			return member.isList() || member.isObject()
		}
		return strings.Contains(squeeze(member.key), "task") && member.isList() && f.holdsTasks(member, 0)
	})
}

// withComments returns the sets. Each gets the comments within it and just above it,
// and those above the first set.
func (f *setFinder) withComments(comments []comment) ([]jsonSet, error) {
	above, rest := splitComments(comments, f.sets[0].line-1)
	aboveBytes := 0
	for _, c := range above {
		aboveBytes += len(c.text) + len("#\n")
	}

	sharedBytes := 0
	for i := range f.sets {
		set := &f.sets[i]
		sharedBytes += aboveBytes
		for _, member := range set.around {
			sharedBytes += len(member.key) + len(member.data)
		}
		if sharedBytes > maxSharedBytes {
			return nil, errTooManySets(set.line)
		}

		own := rest
		if i < len(f.sets)-1 {
			own, rest = splitComments(rest, set.lastLine())
		}
		set.comments = slices.Concat(above, own)
		set.isPart = len(f.sets) > 1
	}
	return f.sets, nil
}

func splitComments(comments []comment, line int) (upToLine, below []comment) {
	at := slices.IndexFunc(comments, func(c comment) bool { return c.line > line })
	if at < 0 {
		return comments, nil
	}
	return comments[:at], comments[at:]
}
