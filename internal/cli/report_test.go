package cli

import (
	"encoding/xml"
	"io"
	"path/filepath"
	"strings"
	"testing"
)

var awkwardNames = []string{"</script><script>console.error(1)</script>", "=1+1", "姿勢制御", "<img src=x>&amp;"}

// awkwardTable has a task for each awkward name. The second has the given HI budget.
func awkwardTable(budgetHI string) string {
	return strings.Join([]string{
		"name,criticality,period,deadline,wcet_lo,wcet_hi,<b>owner",
		awkwardNames[0] + ",HI,10ms,8ms,1.2ms,4ms,",
		awkwardNames[1] + ",HI,40ms,35ms,4.5ms," + budgetHI + ",",
		awkwardNames[2] + ",LO,20ms,,9ms,,",
		awkwardNames[3] + ",LO,100ms,,22ms,,",
	}, "\n")
}

// textOfXML returns what is left of a document without its markup.
func textOfXML(t *testing.T, document string) string {
	t.Helper()
	var text strings.Builder
	decoder := xml.NewDecoder(strings.NewReader(document))
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			return text.String()
		}
		if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok {
			text.Write(data)
		}
	}
}

func TestNamesStayTextInTheChartAndTheTerminal(t *testing.T) {
	const clearsTheScreen = "\n\x1b[2Jwipe,LO,1s,,1ms,,"
	chart := filepath.Join(t.TempDir(), "chart.svg")
	stdout, _, _ := run(awkwardTable("18ms")+clearsTheScreen, "simulate", "-", "--gantt", chart)
	if strings.Contains(stdout, "\x1b") {
		t.Error("an escape reached the terminal")
	}

	inChart := textOfXML(t, readFile(t, chart))
	for _, name := range append(awkwardNames, `\x1b[2Jwipe`) {
		if !strings.Contains(inChart, name) || !strings.Contains(stdout, name) {
			t.Errorf("%q is not shown as text", name)
		}
	}
}
