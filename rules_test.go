package mcsched_test

import (
	"fmt"
	"strings"
	"testing"

	"mcsched"
)

const twoResources = `name,criticality,period,deadline,jitter,wcet_lo,wcet_hi,virtual_deadline,sections
pilot,HI,100,90,5,4,8,40,bus:1
camera,HI,100,70,,4,8,60,bus:2
log,LO,100,50,20,4,,,bus:1;disk:3
`

func TestAProofStatesTheLockingRuleAndTheCeilings(t *testing.T) {
	set := readTable(t, twoResources)
	for _, c := range []struct {
		options        mcsched.Options
		rule, ceilings string
	}{
		{mcsched.Options{}, "the holder of the least such ceiling", "bus 30 70 0;disk 30  0;"},
		{
			mcsched.Options{Test: "amc-max", Priorities: []string{"camera", "pilot", "log"}},
			"the highest priority of its users", "bus   1;disk   3;",
		},
	} {
		result, err := mcsched.Check(t.Context(), set, c.options)
		if err != nil || !strings.Contains(strings.Join(result.Rules, " "), c.rule) {
			t.Fatalf("%+v, %v", result, err)
		}
		var got string
		for _, r := range result.Resources {
			got += fmt.Sprintf("%s %s %s %d;", r.Name, r.CeilingLO, r.CeilingHI, r.CeilingPriority)
		}
		if got != c.ceilings {
			t.Errorf("the ceilings are %q, want %q", got, c.ceilings)
		}
	}
}

func TestAnInterruptCountsAtItsLargerBudgetAndMeetsItsOwnDeadline(t *testing.T) {
	const header = "name,criticality,interrupt,period,deadline,jitter,wcet_lo,wcet_hi\n"
	for rows, want := range map[string]bool{
		"i,LO,true,10,,,1,8\na,HI,,10,,,2,2":                   true,
		"i,LO,true,10,,,1,9\na,HI,,10,,,2,2":                   false,
		"i,LO,true,10,4,1,1,\nj,LO,true,10,,,2,\na,LO,,9,,,1,": true,
		"i,LO,true,10,4,2,1,\nj,LO,true,10,,,2,\na,LO,,9,,,1,": false,
	} {
		for _, algorithm := range []string{"auto", "amc-max"} {
			result := verdictOf(t, readTable(t, header+rows), mcsched.Options{Algorithm: algorithm})
			if (result.Verdict == mcsched.Schedulable) != want {
				t.Errorf("%s gives %s for\n%s", algorithm, result.Verdict, rows)
			}
		}
	}
}

func TestAnAssumedSectionShowsNoMissAndNoInfeasibility(t *testing.T) {
	const table = "name,period,deadline,wcet,sections\nfast,10,3,1,bus:1\nslow,100,,20,"
	for cell, want := range map[string]mcsched.Verdict{"bus:20": mcsched.Infeasible, "bus": mcsched.NotProven} {
		set := readTable(t, table+cell)
		for _, test := range []string{"window", "exact"} {
			result, err := mcsched.Check(t.Context(), set, mcsched.Options{Test: test, Time: mcsched.Discrete})
			shown := result.Verdict == mcsched.Infeasible || result.Verdict == mcsched.Misses
			if err != nil || result.Verdict == mcsched.Schedulable || shown != (want == mcsched.Infeasible) {
				t.Errorf("%s, by %s: %s, %v", cell, test, result.Verdict, err)
			}
		}
	}
}

func TestALateHandlerIsNoMissIfTheFileOrdersTheHandlers(t *testing.T) {
	const table = "name,interrupt,priority,period,deadline,wcet\n" +
		"fast,true,%d,10,10,2\nslow,true,1,99,99,20\na,,1,99,,1"
	for priority, want := range map[int]mcsched.Verdict{1: mcsched.Misses, 2: mcsched.NotProven} {
		for _, test := range []string{"window", "exact"} {
			set := readTable(t, fmt.Sprintf(table, priority))
			result, err := mcsched.Check(t.Context(), set, mcsched.Options{Test: test, Time: mcsched.Discrete})
			if err != nil || result.Verdict != want {
				t.Errorf("the priority %d, by %s: %s, %v", priority, test, result.Message, err)
			}
		}
	}
}
