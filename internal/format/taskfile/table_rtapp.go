package taskfile

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"mcsched/task"
)

// rtapp reads a workload of rt-app (scheduler-tools/rt-app, doc/tutorial.txt). Its times are whole microseconds.
// The first fault ends the reading, so the functions that find one only record it.
type rtapp struct {
	importer
	fault         error
	defaultPolicy string
	inherits      bool // whether its mutexes inherit priorities
	threads       []*rtappThread
	namesCores    bool // whether the table needs a column of processors
	mergesCores   bool // whether all threads are read as on one
	// users holds the first thread to use each mutex, or each timer that is not a thread's own.
	users map[rtappResource]*rtappThread
}

type rtappResource struct{ event, name string }

var (
	// rtappKey matches a key that marks a thread, in a file whose tasks have no budget.
	rtappKey = pattern(`^(dl-(runtime|period|deadline)|phases|(run|timer|sleep|suspend)\d*)$`)
	// bareSuspend matches the key that rt-app's preprocessor, workgen, allows without a value.
	bareSuspend = pattern(`([{,]\s*"suspend\d*")(\s*[,}])`)
)

// asRTApp returns the set as a workload, if it has the form of one. It may repeat keys.
func (s *jsonSet) asRTApp() (root jsonValue, ok bool) {
	if s.format == "YAML" || s.keyedByName || len(s.around) > 0 || !s.isObject() {
		return root, false
	}
	root = s.jsonValue
	if bytes.Contains(root.data, []byte(`"suspend`)) {
		root.data = bareSuspend().ReplaceAll(root.data, []byte(`$1:""$2`))
	}
	marksThread := func(member jsonValue) bool { return rtappKey().MatchString(member.key) }
	isThread := func(v jsonValue) bool { return v.any(marksThread) }
	holdsThreads := func(v jsonValue) bool { return v.key == "tasks" && v.isObject() && v.any(isThread) }
	return root, root.any(holdsThreads) && root.data.IsValid(jsontext.AllowDuplicateNames(true))
}

// isPlain reports whether a table cannot be a workload: its tasks are not keyed by name, or it may have a budget.
func (t *table) isPlain(options Options) bool {
	isMapped := func(header string) bool { return isMappedHeader(header, options) }
	if slices.ContainsFunc(t.header, isMapped) || !slices.Contains(t.header, string(roleID)) {
		return true
	}
	return slices.ContainsFunc(t.header, func(header string) bool {
		meaning := classify(header).role
		return meaning.isBudget() || meaning == roleRange || meaning == roleLevel // Each level may have a column.
	})
}

// rtappIdleGlobals are about logs, calibration, the length of the run, and events that are refused.
// rt-app no longer reads "frag", which its examples still have.
var rtappIdleGlobals = setOf("duration calibration lock_pages logdir log_basename log_size ftrace gnuplot " +
	"io_device mem_buffer_size cumulative_slack frag")

func readRTApp(root jsonValue, options Options) (*table, error) {
	r := &rtapp{
		importer:      newImporter(root.line, "rt-app's JSON, in us", options),
		defaultPolicy: "SCHED_OTHER",
		users:         map[rtappResource]*rtappThread{},
	}
	r.isModel = true
	r.settings = append(r.settings, setting{key: "unit", value: "us", line: root.line})
	var threads jsonValue
	seen := wordSet{}
	for member := range root.members() {
		switch member.key {
		case "global":
			r.once(seen, member)
			r.readGlobal(member)
		case "tasks":
			r.once(seen, member)
			threads = member
		case "resources": // It only declares what events use.
		default:
			r.refuseKey("the file", member)
		}
	}
	for member := range threads.members() {
		if r.fault == nil {
			r.readThread(member)
		}
	}
	if r.fault != nil {
		return nil, r.fault
	}
	r.on = everyProcessor
	return &r.table, r.addThreads()
}

func (r *rtapp) readGlobal(global jsonValue) {
	seen := wordSet{}
	for _, member := range r.membersOf(global) {
		switch {
		case member.key == "default_policy":
			r.once(seen, member)
			r.defaultPolicy = r.policyOf(member)
		case member.key == "pi_enabled":
			r.inherits = member.text() == "true"
		case !rtappIdleGlobals[member.key]:
			r.refuseKey(`"global"`, member)
		}
	}
}

func (r *rtapp) fail(line int, format string, arguments ...any) {
	if r.fault == nil {
		r.fault = errorAt(line, format, arguments...)
	}
}

// maxRTAppKeys bounds the memory that one object takes.
const maxRTAppKeys = 10 * task.MaxTasks

// membersOf returns the keys of an object in their order, repeats included.
func (r *rtapp) membersOf(object jsonValue) (members []jsonValue) {
	if !object.isObject() {
		r.fail(object.line, "%.40q is %.20q; make it an object with keys", object.key, object.text())
		return nil
	}
	for member := range object.members() {
		if len(members) == maxRTAppKeys {
			r.fail(member.line, "%.40q has more than %d keys, which is the limit; merge some", object.key, maxRTAppKeys)
			return nil
		}
		members = append(members, member)
	}
	return members
}

// once fails on the repeat of a key that is no event: rt-app takes the last, but after workgen the first.
func (r *rtapp) once(seen wordSet, member jsonValue) {
	if seen[member.key] {
		r.fail(member.line, "%.40q is given twice; remove one", member.key)
	}
	seen[member.key] = true
}

// whole reads one of rt-app's numbers, which have 32 bits. After a fault it returns the least.
func (r *rtapp) whole(v jsonValue, least int64) int64 {
	number, err := strconv.ParseInt(string(v.data), 10, 32)
	if err != nil || number < least {
		r.fail(v.line, "%.40q is %.20q; give a whole number from %d to %d", v.key, v.text(), least, math.MaxInt32)
		return least
	}
	return number
}

// rtappEvents are those that are not modelled, with what each does. An event's key may have any ending.
var rtappEvents = []struct{ name, effect string }{
	{"sleep", "suspends its job"}, {"yield", "gives up the processor"}, {"fork", "starts another thread"},
	{"memrun", "uses memory for an unknown time"}, {"mem", "uses memory for an unknown time"},
	{"iorun", "writes to a device"},
	{"wait", waitsForOthers}, {"sync", waitsForOthers}, {"barrier", waitsForOthers},
	{"suspend", waitsForOthers}, {"sem_wait", waitsForOthers},
	{"signal", wakesOthers}, {"broad", wakesOthers}, {"resume", wakesOthers}, {"sem_post", wakesOthers},
}

const (
	waitsForOthers = "waits for another thread"
	wakesOthers    = "wakes another thread"
)

// refuseKey refuses a key that is not read, but for a sleep or an access of size zero.
func (r *rtapp) refuseKey(owner string, member jsonValue) {
	u := unmodelled{waiver: member.key, line: member.line, remedy: ifNoDelay}
	u.cause = fmt.Sprintf("%s has the key %.40q", owner, member.key)
	on := everyProcessor // An unknown key may start work anywhere, as a fork does.
	if member.key == "util_max" || member.key == "taskgroup" {
		on, u.onlyDelays = r.on, true
	}
	for _, event := range rtappEvents {
		if !strings.HasPrefix(member.key, event.name) {
			continue
		}
		if string(member.data) == "0" && slices.Contains([]string{"sleep", "mem", "iorun"}, event.name) {
			return
		}
		u.waiver = event.name
		u.cause = fmt.Sprintf("%s %s (%.40q)", owner, event.effect, member.key)
		u.remedy = "if the budgets cover its time,"
		u.onlyDelays = event.effect != waitsForOthers // A thread that waits may be paced by another.
		if event.name != "fork" {
			on = r.on
		}
		break
	}
	r.refuseOn(on, u)
}

// scopeOfUsers returns the core of a thread and of the first to use a resource, or everyProcessor if they differ.
func (r *rtapp) scopeOfUsers(t *rtappThread, resource rtappResource) string {
	if first := r.users[resource]; first != nil && first.scope != t.scope {
		return everyProcessor
	}
	return t.scope
}

// isShared records the use of a mutex or a timer, and reports whether another thread has it too.
func (r *rtapp) isShared(t *rtappThread, resource rtappResource) bool {
	if r.users[resource] == nil {
		r.users[resource] = t
	}
	return r.users[resource] != t || t.instances > 1
}
