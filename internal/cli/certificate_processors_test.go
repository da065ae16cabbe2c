package cli

import "testing"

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
