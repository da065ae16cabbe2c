package taskfile

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/go-json-experiment/json/v1"
)

// importer fills a table from another tool's model. It gathers its refusals, so that one error names every waiver.
type importer struct {
	table
	options Options
	// on is the processor that a refusal now bears on, as in [gap].
	on      string
	picked  []string // the scopes of Options.Processor
	refused wordSet  // the waivers that were asked for, or given
	shown   wordSet  // those that the error asks for
	known   map[gap]bool
}

func newImporter(line int, description string, options Options) importer {
	return importer{
		table: table{headerLine: line, description: description}, options: options,
		picked: scopesOf(options.Processor), refused: wordSet{}, shown: wordSet{}, known: map[gap]bool{},
	}
}

// unmodelled is something that can delay a job, and that the table cannot hold.
type unmodelled struct {
	waiver string
	line   int
	cause  string
	remedy string // leads up to "waive it"
	// onlyDelays is as in [gap]. Without it, no overload is reported while it is refused.
	onlyDelays bool
}

const ifNoDelay = "if it delays no job,"

// waivedValue is that of the setting that lists a waiver.
const waivedValue = "waived"

// isPicked reports whether what is on a processor bears on the verdict.
func (im *importer) isPicked(on string) bool {
	return im.options.Processor == "" || slices.Contains(im.picked, on)
}

func (im *importer) refuse(u unmodelled) { im.refuseOn(im.on, u) }

// refuseOn objects to the first of each kind on a processor. One that is waived becomes a setting, and is listed.
func (im *importer) refuseOn(processor string, u unmodelled) {
	if !im.isPicked(processor) {
		return
	}
	if isWaived(u.waiver, im.options) {
		if !im.refused[u.waiver] {
			im.settings = append(im.settings, setting{key: u.waiver, value: waivedValue, line: u.line})
		}
		im.refused[u.waiver] = true
		return
	}
	kind := gap{on: processor, onlyDelays: u.onlyDelays}
	if im.shown[u.waiver] || len(im.shown) < maxObjectionsShown { // All further ones are of one kind.
		im.shown[u.waiver], im.refused[u.waiver] = true, true
		kind.waiver = u.waiver
	}
	if im.known[kind] {
		return
	}
	im.known[kind] = true
	kind.line = u.line
	kind.cause = fmt.Sprintf("%s, which is outside the model; %s waive it with ReadOptions.Ignore %.100q",
		u.cause, u.remedy, u.waiver)
	im.gaps = append(im.gaps, kind)
}

// noteOnce says under the verdict how something was read.
func (im *importer) noteOnce(note string) {
	if !slices.Contains(im.notes, note) {
		im.notes = append(im.notes, note)
	}
}

// keyedCell is a value for the column of a role.
type keyedCell struct {
	key   role
	value string
}

// addCells adds a task. A column exists only if some task has a value for it.
func (im *importer) addCells(line int, cells []keyedCell) error {
	r := row{line: line}
	for _, c := range cells {
		if c.value == "" {
			continue
		}
		if err := im.setCell(&r, string(c.key), c.value); err != nil {
			return err
		}
	}
	return im.addRow(r)
}

// maxImportedNumber keeps sums of a model's whole numbers from overflowing. It is the longest time in docs/model.md.
const maxImportedNumber = 1_000_000_000_000_000

func wholeText(n int64) string { return strconv.FormatInt(n, 10) }

// unlessZero returns "" for a zero, so that it makes no column.
func unlessZero(text string) string {
	if isZero(text) {
		return ""
	}
	return text
}

// heldLock is a critical section, in the form of the column "sections".
type heldLock struct {
	Resource string `json:"resource"`
	Length   int64  `json:"length"`
}

// lockCell lists each resource once, with its longest section.
func lockCell(locks []heldLock) string {
	var longest []heldLock
	position := map[string]int{}
	for _, lock := range locks {
		at, isListed := position[lock.Resource]
		if !isListed {
			at = len(longest)
			position[lock.Resource] = at
			longest = append(longest, lock)
		}
		longest[at].Length = max(longest[at].Length, lock.Length)
	}
	if len(longest) == 0 {
		return ""
	}
	text, _ := json.Marshal(longest) // Names and numbers cannot fail.
	return string(text)
}

// refuseNesting refuses a task that holds two locks at once. If that is waived, each section counts alone.
func (im *importer) refuseNesting(line int, taskName string) {
	im.refuse(unmodelled{
		waiver: "nested_sections", line: line, onlyDelays: true,
		cause:  fmt.Sprintf("%.40q takes a lock while it holds one", taskName),
		remedy: "merge the resources into one, or to count each section alone,",
	})
}

// refuseProtocol refuses a shared lock without a ceiling, at which a job can wait for more than one section.
func (im *importer) refuseProtocol(on string, line int, resource, protocol string) {
	im.refuseOn(on, unmodelled{
		waiver: "protocol", line: line, onlyDelays: true,
		cause:  fmt.Sprintf("tasks share %.40q under %.60s", resource, protocol),
		remedy: "to judge them with priority ceilings, which the kernel must then use,",
	})
}
