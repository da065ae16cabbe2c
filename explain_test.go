package mcsched_test

import (
	"strings"
	"testing"

	"mcsched"
)

func TestTheMessageAccountsForRoundingAndLongDeadlines(t *testing.T) {
	const header = "name,criticality,period,deadline,wcet_lo,wcet_hi\n"
	for _, c := range []struct{ rows, want string }{
		{
			rows: "a,HI,1,,0.3333333333333333,0.6666666666666666\nb,LO,1,,0.6666666666666667,",
			want: "rounding may be the cause",
		},
		{
			rows: "a,LO,10,20,6,\nb,LO,100,100,35,",
			want: "with no deadline tightened",
		},
	} {
		set, err := mcsched.Read(strings.NewReader(header+c.rows), mcsched.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		result := analyze(t, set, mcsched.Options{})
		if !strings.Contains(result.Message, c.want) {
			t.Errorf("got %q, want %q in it", result.Message, c.want)
		}
	}
}
