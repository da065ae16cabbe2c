package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

// realSystem is invented, and has every feature of docs/general.md.
const realSystem = "name,criticality,period,deadline,wcet_lo,wcet_hi," +
	`jitter,sections,non_preemptive,blocking,interrupt,priority
control,HI,10ms,12ms,1ms,6ms,200us,bus:100us,,50us,,1
logging,LO,8ms,8ms,4ms,,,bus:300us,200us,,,2
timer,HI,1ms,500us,10us,10us,5us,,,,true,
`

func TestARealSystemsCertificateIsTiedToItsFile(t *testing.T) {
	validate := schemaValidator(t, "certificate")
	inCopyOfExamples(t)
	writeFile(t, "real.csv", realSystem)
	mustRun(t, "analyze", "real.csv", "--context-switch", "2us", "--certificate", "proof.json", "-o", "tuned.csv")
	if err := validate(readFile(t, "proof.json")); err != nil {
		t.Error(err)
	}

	mustRun(t, "verify", "proof.json", "tuned.csv")
	stdout := mustRun(t, "verify", "proof.json", "real.csv", "--json")
	for _, stated := range []string{"the holder of the least such ceiling", "blocking is taken on trust"} {
		if strings.Count(stdout, stated) != 1 {
			t.Errorf("%q is not stated once in %s", stated, stdout)
		}
	}

	writeFile(t, "reordered.csv", strings.Replace(realSystem, ",,2\n", ",,0\n", 1))
	mustRun(t, "verify", "proof.json", "reordered.csv")

	writeFile(t, "other.csv", strings.Replace(realSystem, "bus:300us", "log:300us", 1))
	stdout, _, status := run("", "verify", "proof.json", "other.csv")
	if status != 1 || !strings.Contains(stdout, "sections") {
		t.Errorf("status %d\n%s", status, stdout)
	}
}

func TestFixedPrioritiesGetNoCertificate(t *testing.T) {
	inCopyOfExamples(t)
	writeFile(t, "real.csv", strings.Replace(realSystem, "4ms,,", "1ms,,", 1))
	_, stderr, status := run("", "check", "real.csv", "--test", "amc-max", "--top-priority", "smallest",
		"--certificate", "proof.json")
	if status != exitBadInput || !strings.Contains(stderr, "not for fixed priorities") {
		t.Errorf("status %d\n%s", status, stderr)
	}
}

func TestReleasedCertificatesFollowTheSchema(t *testing.T) {
	validate := schemaValidator(t, "certificate")
	paths, err := filepath.Glob("testdata/released/*/proof*.json")
	if err != nil || len(paths) == 0 {
		t.Fatal("there are none:", err)
	}
	for _, path := range paths {
		if err := validate(readFile(t, path)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
	}
}
