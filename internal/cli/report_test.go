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

func TestReportInABrowser(t *testing.T) {
	b := startBrowser(t)
	large := mustRun(t, "generate", "--generator", "automotive", "--tasks", "45", "--utilisation", "0.6", "--sets", "1")
	pages := []struct {
		input, verdict string
		names          []string // if they are to be checked
	}{
		{input: awkwardTable("18ms"), verdict: "schedulable", names: awkwardNames},
		{input: awkwardTable("25ms"), verdict: "infeasible", names: awkwardNames},
		{input: large, verdict: "schedulable"},
	}
	widths := []int64{380, 1300} // a phone and a desktop

	for k, page := range pages {
		path := filepath.Join(t.TempDir(), "page.html")
		run(page.input, "report", "-", "-o", path)
		for _, width := range widths {
			t.Logf("page %d at width %d", k, width)
			b.open(path, width)
			checkVerdictAndShape(b, page.verdict)
		}
		if page.names != nil {
			const names = `[...document.querySelectorAll("#tasks td:first-child")].map(cell => cell.textContent)`
			b.expect(names, strings.Join(page.names, ","))
		}
		checkZooming(b)
		checkPointing(b)
	}

	// A page is one file, so each opening makes one request.
	requests, complaints := b.recorded()
	if len(requests) != len(widths)*len(pages) || len(complaints) > 0 {
		t.Errorf("requests: %q\nconsole: %q", requests, complaints)
	}
}

func checkVerdictAndShape(b *browser, verdict string) {
	heading := b.evaluate(`document.querySelector("h1").textContent`)
	if !strings.HasPrefix(heading, verdict) {
		b.t.Errorf("the heading is %q, want %s", heading, verdict)
	}
	b.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
	b.expect(`document.querySelectorAll("#demand circle").length`, "2")
	// No name became an element.
	b.expect(`document.scripts.length`, "1")
	b.expect(`document.images.length`, "0")
}

func checkZooming(b *browser) {
	const axisMarks = `document.querySelector(".axis").textContent.replace(/\s/g, "")`
	const widthZoomedTwice = "3560"
	before := b.evaluate(axisMarks)
	b.click("#zoom-in")
	b.click("#zoom-in")
	b.click("#later")
	b.expect(`document.querySelector(".plot").getAttribute("width")`, widthZoomedTwice)
	if b.evaluate(axisMarks) == before {
		b.t.Error("zooming left the axis as it was")
	}
}

func checkPointing(b *browser) {
	b.evaluate(`document.querySelector(".plot .hi").dispatchEvent(new PointerEvent("pointermove", {bubbles: true}))`)
	shown := b.evaluate(`hover.textContent`)
	if !strings.Contains(shown, " runs from ") {
		b.t.Errorf("pointing shows %q", shown)
	}
}

func TestAReportOfSeveralProcessorsInABrowser(t *testing.T) {
	b := startBrowser(t)
	path := filepath.Join(t.TempDir(), "page.html")
	mustRun(t, "report", "../../examples/vehicle.csv", "-o", path)
	for _, width := range []int64{380, 1300} {
		b.open(path, width)
		b.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
	}

	const unfolded = `[...document.querySelectorAll("details[open]")].map(section => section.id)`
	b.click("#fold")
	b.click(`a[href="#p3-top"]`)
	b.expect(unfolded, "p3-top")
	b.click("#p3-zoom-in")
	b.expect(`[...document.querySelectorAll(".plot")].map(plot => plot.getAttribute("width"))`, "890,890,1780,890")

	b.evaluate(`dispatchEvent(new Event("beforeprint"))`)
	b.expect(unfolded, "p1-top,p2-top,p3-top,p4-top")
	b.evaluate(`dispatchEvent(new Event("afterprint"))`)
	b.expect(unfolded, "p3-top")
	if _, complaints := b.recorded(); len(complaints) > 0 {
		t.Errorf("console: %q", complaints)
	}
}
