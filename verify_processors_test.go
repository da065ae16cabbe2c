package mcsched_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"mcsched"
	"mcsched/task"
)

// threeCores needs a tightened deadline on "left" and on "right". "io" has only an interrupt.
const threeCores = `name,processor,criticality,period,wcet_lo,wcet_hi,interrupt,virtual_deadline
a,left,HI,10ms,2ms,7ms,,
c,right,HI,20ms,4ms,14ms,,
b,left,LO,8ms,4ms,,,
d,right,LO,16ms,8ms,,,
e,io,LO,1ms,50us,,true,
`

// editedCores reads threeCores after replacements.
func editedCores(t *testing.T, oldAndNew ...string) *task.Set {
	t.Helper()
	table := strings.NewReplacer(oldAndNew...).Replace(threeCores)
	set, err := mcsched.Read(strings.NewReader(table), mcsched.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return &set
}

// freed takes the processor from the named tasks.
func freed(set *task.Set, names ...string) *task.Set {
	for i, t := range set.Tasks {
		if slices.Contains(names, t.Name) {
			set.Tasks[i].Processor = ""
		}
	}
	return set
}

func verified(t *testing.T, proof []byte, options mcsched.VerifyOptions) mcsched.Verification {
	t.Helper()
	v, err := mcsched.Verify(bytes.NewReader(proof), options)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestACertificateIsTiedToEachProcessorsTasks(t *testing.T) {
	whole := editedCores(t)
	left := whole.On("left")
	all := certificateOf(t, *whole, mcsched.Options{})
	one := certificateOf(t, left, mcsched.Options{})
	discrete := certificateOf(t, *whole, mcsched.Options{Time: mcsched.Discrete})

	result, _ := mcsched.Analyze(t.Context(), *whole, mcsched.Options{})
	tuned, halfTuned := result.Apply(*whole), result.Apply(*whole)
	halfTuned.Tasks[1].VirtualDeadline = task.Time{}
	costly := editedCores(t)
	costly.ProvedWith.Overheads.Release = task.MustParseTime("1us")

	const holds, fails = true, false
	type demand = mcsched.VerifyOptions
	for k, c := range []struct {
		proof  []byte
		demand demand
		holds  bool
		says   string
	}{
		{all, demand{}, holds, "5 tasks schedulable on 3 processors"},
		{all, demand{Set: whole}, holds, "each on its processor"},
		{all, demand{Set: &tuned}, holds, "each on its processor"},
		{all, demand{Set: &halfTuned}, fails, `On the processor "right"`},
		{all, demand{Set: editedCores(t, "16ms,8ms", "16ms,9ms")}, fails, `On the processor "right"`},
		{all, demand{Set: editedCores(t, "d,right", "d,left")}, fails, `"d" belongs on the processor "left"`},
		{all, demand{Set: editedCores(t, "left", "right", "right", "left")}, fails, "belongs on"},
		{all, demand{Set: editedCores(t, "left", "io", "right", "io")}, fails, "belongs on"},
		{all, demand{Set: editedCores(t, "e,io", "f,io,LO,9ms,1ms,,,\ne,io")}, fails, `"f" is missing`},
		{all, demand{Set: editedCores(t, "e,io", "f,new,LO,9ms,1ms,,,\ne,io")}, fails, `"f" is missing`},
		{all, demand{Set: editedCores(t, "e,io", "#")}, fails, `only the certificate has the task "e"`},
		{all, demand{Set: &left}, fails, "only the certificate has"},

		{all, demand{Set: freed(editedCores(t), "a", "b", "c", "d", "e")}, holds, "no processor to 5 tasks"},
		{all, demand{Set: freed(editedCores(t), "a", "d")}, holds, "each that is pinned"},
		{all, demand{Set: freed(editedCores(t, "b,left", "b,io"), "a")}, fails, `"b" belongs on`},
		{all, demand{Set: freed(editedCores(t, "8ms,4ms", "8ms,5ms"), "b")}, fails, `On the processor "left"`},

		{all, demand{Cores: 3}, holds, ""},
		{all, demand{Cores: 2}, fails, "needs 3 processors"},
		{all, demand{Set: costly}, fails, "release cost"},
		{all, demand{ClockHertz: 1000}, fails, "not exported"},
		{discrete, demand{Set: whole, Time: mcsched.Discrete}, holds, ""},
		{discrete, demand{Time: mcsched.Continuous}, fails, "not continuous"},

		{all, demand{Processor: "left"}, holds, `Only the processor "left"`},
		{all, demand{Processor: "left", Set: whole}, holds, "2 tasks"},
		{all, demand{Processor: "left", Set: &left}, holds, "2 tasks"},
		{all, demand{Processor: "right", Set: &left}, fails, "not about"},
		{all, demand{Processor: "middle"}, fails, `no processor "middle"`},

		{one, demand{Set: whole}, fails, `compare it with "left" alone`},
		{one, demand{Set: freed(editedCores(t), "c", "d", "e")}, fails, "different numbers of tasks"},
		{one, demand{Set: whole, Processor: "left"}, holds, ""},
		{one, demand{Set: whole, Processor: "right"}, fails, "not about"},
	} {
		v := verified(t, c.proof, c.demand)
		wrongReason := !c.holds && v.Reason != "certificate-mismatch"
		if (v.Verdict == mcsched.Schedulable) != c.holds || wrongReason || !strings.Contains(v.Message, c.says) {
			t.Errorf("case %d: %s, %s: %s", k, v.Verdict, v.Reason, v.Message)
		}
	}
}

func TestAVerificationStatesThePlacement(t *testing.T) {
	proof := certificateOf(t, *editedCores(t), mcsched.Options{})
	v := verified(t, proof, mcsched.VerifyOptions{Set: freed(editedCores(t), "a", "d")})
	var got []string
	for _, placed := range v.Tasks {
		got = append(got, placed.Name+":"+placed.Processor)
	}
	for _, own := range v.Processors {
		got = append(got, own.Name)
	}
	if want := "a:left c:right b:left d:right e:io io left right"; strings.Join(got, " ") != want {
		t.Errorf("got %v", got)
	}
	if v.NoSwitch || !v.Processors[0].NoSwitch || !strings.Contains(v.Assumptions[0], "Contention") {
		t.Errorf("got %+v", v)
	}
}

func TestOneBadProofSpoilsTheWholeCertificate(t *testing.T) {
	proof := certificateOf(t, *editedCores(t), mcsched.Options{})
	heavier := bytes.ReplaceAll(proof, []byte(`"wcet_hi":14000`), []byte(`"wcet_hi":19000`))
	for _, processor := range []string{"", "left"} {
		v := verified(t, heavier, mcsched.VerifyOptions{Processor: processor})
		if v.Reason != "certificate-invalid" || !strings.Contains(v.Message, `"right"`) {
			t.Errorf("%s: %s", v.Verdict, v.Message)
		}
	}
}

func TestASetThatNamesOneProcessorKeepsTheOldFormat(t *testing.T) {
	set := editedCores(t, "c,right", "#", "d,right", "#", "e,io", "#")
	proof := certificateOf(t, *set, mcsched.Options{})
	v := verified(t, proof, mcsched.VerifyOptions{Set: set})
	if !bytes.HasPrefix(proof, []byte(`{"format_version":1,`)) || len(v.Processors) != 1 || len(v.Tasks) != 2 {
		t.Errorf("%s\n%+v", proof, v)
	}
}

func TestEachProcessorIsCertifiedWithItsOwnContextSwitch(t *testing.T) {
	set := editedCores(t, "8ms,4ms", "8ms,1ms", "16ms,8ms", "16ms,1ms")
	set.ProvedWith.Overheads.ContextSwitch = task.MustParseTime("20us")
	set.ContextSwitches = map[string]task.Time{"left": task.MustParseTime("5us")}
	proof := certificateOf(t, *set, mcsched.Options{}.For(*set))
	if v := verified(t, proof, mcsched.VerifyOptions{Set: set}); v.Verdict != mcsched.Schedulable {
		t.Error(v.Message)
	}
	set.ContextSwitches = nil
	v := verified(t, proof, mcsched.VerifyOptions{Set: set})
	if !strings.Contains(v.Message, `"left": The certificate does not cover`) {
		t.Error(v.Message)
	}
}
