package taskfile

import "testing"

func TestArrivalCurvesAreRefused(t *testing.T) {
	importCase{
		model:  `[{"name": "a", "period": 10, "wcet": 1, "arrival curve": [10, [[1, 1], [5, 2]]]}]`,
		waiver: "arrival curve", says: "least time between two releases", want: "a T10 C1",
	}.check(t)
}

func TestOtherModelsAreRefusedWithTheirCause(t *testing.T) {
	for name, cause := range map[string]string{
		"aadl-rma.aadl":        "AADL",
		"poet-fp-edf.yaml":     `column "arrival curve"`,
		"simso-three-cpus.xml": `key "processors" holds "3"`,
	} {
		readCase{input: sharedText(t, "models/"+name), says: cause}.check(t)
	}
}
