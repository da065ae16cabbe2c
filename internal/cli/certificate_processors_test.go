package cli

import (
	"cmp"
	"testing"
)

func TestACertificateForSeveralProcessorsKeepsItsSchema(t *testing.T) {
	validateProof, validateAnswer := schemaValidator(t, "certificate"), schemaValidator(t, "result")
	inCopyOfExamples(t)
	const source = "examples/vehicle.csv"
	mustRun(t, "analyze", source, "--context-switch", "2us", "--certificate", "found.json", "-o", "tuned.csv")
	mustRun(t, "check", "tuned.csv", "--certificate", "checked.json")
	for _, proof := range []string{"found.json", "checked.json"} {
		if err := validateProof(readFile(t, proof)); err != nil {
			t.Error(err)
		}
		for _, arguments := range [][]string{{}, {source}, {"tuned.csv"}, {"tuned.csv", "--processor", "core1"}} {
			stdout := mustRun(t, append([]string{"verify", "--json", proof}, arguments...)...)
			if err := validateAnswer(stdout); err != nil {
				t.Errorf("%v\n%s", err, stdout)
			}
		}
	}
}

func TestAnExportSparesAnInputInAProcessorsFolder(t *testing.T) {
	validateProof, validateAnswer := schemaValidator(t, "certificate"), schemaValidator(t, "result")
	inCopyOfExamples(t)
	const table = "processor,period,wcet\na,10,1\nb,10,1\n"
	writeFile(t, "two.csv", table)
	stdout := mustRun(t, "export", "two.csv", "--out", "out", "--json")
	if err := cmp.Or(validateAnswer(stdout), validateProof(readFile(t, "out/certificate.json"))); err != nil {
		t.Error(err)
	}

	const input = "out/b/certificate.json"
	writeFile(t, input, table)
	_, stderr, status := run("", "export", input, "--format", "csv", "--out", "out")
	if status != exitBadInput || readFile(t, input) != table {
		t.Errorf("status %d: %s", status, stderr)
	}
}

func TestVerifyReadsFreeTasksAsPlacingDoes(t *testing.T) {
	inCopyOfExamples(t)
	const counted = `{"cores": 2, "tasks": [{"period": 10, "wcet": 6}, {"period": 10, "wcet": 6}]}`
	writeFile(t, "counted.json", counted)
	mustRun(t, "analyze", "counted.json", "--cores", "2", "--certificate", "placed.json")
	if stdout, stderr, status := run(counted, "verify", "placed.json", "-"); status != 0 {
		t.Error(stdout, stderr)
	}

	// The proof is for tasks that share no lock. Those of the free file may share one.
	writeFile(t, "apart.csv", "name,core,period,wcet,non_preemptive\na,x,10,6,1\nb,y,10,6,1\n")
	writeFile(t, "locking.csv", "name,period,wcet,lock time\na,10,6,1\nb,10,6,1\n")
	mustRun(t, "analyze", "apart.csv", "--certificate", "apart.json")
	if stdout, stderr, status := run("", "verify", "apart.json", "locking.csv"); status != exitBadInput {
		t.Error(stdout, stderr)
	}
}
