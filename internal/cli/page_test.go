package cli

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp/kb"
)

const (
	phone, desktop = 380, 1280
	// paper is the width of the text on A4 in landscape.
	paper = 1030
)

// sortingTable has periods and names whose order as text is not that of their values. The first task is fast.
const sortingTable = `name,criticality,period,wcet_lo,wcet_hi
t10,LO,900us,100us,
t9,HI,100ms,10ms,60ms
t2,HI,20ms,1ms,2ms
t1,LO,1s,500ms,
`

func pageFor(t *testing.T, table string) string {
	path := filepath.Join(t.TempDir(), "page.html")
	run(table, "report", "-", "-o", path)
	return path
}

const (
	namesInTable = `[...document.querySelectorAll(".tasks tbody th")].map(cell => cell.textContent)`
	fitsAcross   = `document.documentElement.scrollWidth <= innerWidth`
)

func TestReportInABrowser(t *testing.T) {
	b := startBrowser(t)
	pages := map[string]string{"schedulable": awkwardTable("18ms"), "infeasible": awkwardTable("25ms")}
	screens := map[int64]int{phone: 2, desktop: 1} // that the opening may take
	for verdict, table := range pages {
		path := pageFor(t, table)
		for width, count := range screens {
			b.open(path, width)
			b.expect(`document.querySelector("h1").firstChild.textContent.trim()`, verdict)
			b.expect(fitsAcross, "true")
			b.expect(fmt.Sprintf(`brief.getBoundingClientRect().bottom <= %d * innerHeight`, count), "true")
			b.expect(`document.querySelectorAll("#demand circle").length`, "2")
			// No name became an element.
			b.expect(namesInTable, strings.Join(awkwardNames, ","))
			b.expect(`[document.scripts.length, document.images.length]`, "1,0")
		}
	}

	// A page is one file, so each opening makes one request.
	requests, complaints := b.recorded()
	if len(requests) != len(screens)*len(pages) || len(complaints) > 0 {
		t.Errorf("requests: %q\nconsole: %q", requests, complaints)
	}
}

func TestAPageIsWorkedInABrowser(t *testing.T) {
	b := startBrowser(t)
	b.open(pageFor(t, sortingTable), desktop)
	checkSorting(b)
	checkZooming(b)
	checkDragging(b)
	if _, complaints := b.recorded(); len(complaints) > 0 {
		t.Errorf("console: %q", complaints)
	}
}

// heading returns the selector of a column's button.
func heading(b *browser, title string) string {
	const headings = `[...document.querySelector(".tasks").rows[1].cells]`
	place := b.evaluate(fmt.Sprintf(`%s.findIndex(cell => cell.textContent === %q) + 1`, headings, title))
	return ".tasks thead th:nth-child(" + place + ") button"
}

func checkSorting(b *browser) {
	b.click(heading(b, "period"))
	b.expect(namesInTable, "t10,t2,t9,t1")
	b.press(heading(b, "period"), kb.Enter)
	b.expect(namesInTable, "t1,t9,t2,t10")
	b.expect(`[...document.querySelectorAll("[aria-sort]")].map(th => th.textContent + " " + th.ariaSort)`,
		"period descending")
	b.press(heading(b, "task"), " ")
	b.expect(namesInTable, "t1,t2,t9,t10")

	// Tasks without the value come last either way.
	b.click(heading(b, "HI budget"))
	b.expect(namesInTable, "t2,t9,t10,t1")
	b.click(heading(b, "HI budget"))
	b.expect(namesInTable, "t9,t2,t10,t1")

	const scrolled = `{
		const box = document.querySelector(".tasks").parentNode;
		box.style.maxHeight = "100px";
		box.scrollTop = 50;
		return box.querySelector("thead").getBoundingClientRect().top - box.getBoundingClientRect().top;
	}`
	b.expect("(() => "+scrolled+")()", "0")
}

const (
	plotWidth = `document.querySelector(".plot").width.baseVal.value`
	plotStart = `document.querySelector(".plot").x.baseVal.value`
)

func checkZooming(b *browser) {
	const (
		axisMarks = `document.querySelector(".axis").textContent.replace(/\s/g, "")`
		crowded   = `document.querySelectorAll(".crowded").length > 0`
		// misplaced is how far the axis's first mark is from its time, as a share of the chart.
		misplaced = `(() => {
			const label = document.querySelector(".axis text"), {from, to} = document.querySelector(".plot").dataset;
			const [number, unit] = label.textContent.split(" "), time = number * {us: 1, ms: 1e3, s: 1e6}[unit];
			return Math.abs((time - from) / (to - from) - parseFloat(label.getAttribute("x")) / 100);
		})()`
	)
	b.expect(crowded, "true")
	before := b.evaluate(axisMarks)
	b.click(`[name="zoom-in"]`)
	b.click(`[name="zoom-in"]`)
	b.click(`[name="later"]`)
	b.expect(plotWidth, "3560")
	b.expect(plotStart, "-1756") // 24 − 3560/2
	b.expect(misplaced+" < 1e-9", "true")
	if b.evaluate(axisMarks) == before {
		b.t.Error("zooming left the axis as it was")
	}

	b.press("#gantt", kb.ArrowLeft)
	b.expect(plotStart, "-1667")
	b.press("#gantt", "++++-")
	b.expect(plotWidth, "28480")
	b.expect(crowded, "false")
	b.press("#gantt", "0")
	b.expect(`[`+plotWidth+`, `+crowded+`]`, "890,true")
}

func checkDragging(b *browser) {
	dispatch := func(event string) {
		b.evaluate(`document.querySelector(".plot .hi").dispatchEvent(new ` + event + `)`)
	}
	dispatch(`WheelEvent("wheel", {bubbles: true, ctrlKey: true, deltaY: -1, clientX: 0})`)
	b.expect(`[`+plotWidth+`, `+plotStart+`]`, "1157,24")
	dispatch(`PointerEvent("pointermove", {bubbles: true, buttons: 1, pointerType: "mouse", movementX: -1000})`)
	b.expect(`Math.round(`+plotStart+`)`, "-243") // as far as the end
	if shown := b.evaluate(`document.querySelector("output").textContent`); !strings.Contains(shown, " runs from ") {
		b.t.Errorf("pointing shows %q", shown)
	}
}

// manyProcessors has so many that their sections start folded.
func manyProcessors() string {
	table := "name,processor,criticality,period,wcet_lo\n"
	for k := range 9 {
		table += fmt.Sprintf("t%d,core%[1]d,LO,10ms,%dms\n", k, 1+k)
	}
	return table
}

func TestAPageReadsAndPrintsWithoutScripts(t *testing.T) {
	const (
		hiddenContent = `[...document.querySelectorAll("td, .gantt, .demand, .brief")].some(e => !e.checkVisibility())`
		deadControls  = `[...document.querySelectorAll("button")].some(e => e.checkVisibility())`
		cutOff        = `[...document.querySelectorAll(".scroll")].some(e =>
			e.scrollWidth > e.clientWidth || e.scrollHeight > e.clientHeight)`
	)
	wide := pageFor(t, readFile(t, "../../examples/controller.csv"))
	b := startBrowser(t)
	send(b, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	b.open(wide, phone)
	b.expect(`[`+hiddenContent+`, `+deadControls+`, `+fitsAcross+`]`, "false,false,true")
	b.expect(namesInTable+".length", "8")

	send(b, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"})
	for _, path := range []string{wide, pageFor(t, awkwardTable("25ms")), pageFor(t, manyProcessors())} {
		b.open(path, paper)
		b.expect(`[`+hiddenContent+`, `+cutOff+`, `+fitsAcross+`]`, "false,false,true")
	}
}

func TestAReportOfSeveralProcessorsInABrowser(t *testing.T) {
	b := startBrowser(t)
	path := pageFor(t, readFile(t, "../../examples/vehicle.csv"))
	for _, width := range []int64{phone, desktop} {
		b.open(path, width)
		b.expect(fitsAcross, "true")
	}

	const unfolded = `[...document.querySelectorAll("details[open]")].map(section => section.id)`
	b.click("#fold")
	b.click(`a[href="#p3-top"]`)
	b.expect(unfolded, "p3-top")
	b.click(`#p3-top [name="zoom-in"]`)
	b.expect(`[...document.querySelectorAll(".plot")].map(plot => plot.getAttribute("width"))`, "890,890,1780,890")
	b.click(`#p3-top .tasks button`)
	b.expect(`[...document.querySelectorAll("[aria-sort]")].map(th => th.ariaSort[0])`, "a,a,d,a")

	b.evaluate(`dispatchEvent(new Event("beforeprint"))`)
	b.expect(unfolded, "p1-top,p2-top,p3-top,p4-top")
	b.evaluate(`dispatchEvent(new Event("afterprint"))`)
	b.expect(unfolded, "p3-top")
	if _, complaints := b.recorded(); len(complaints) > 0 {
		t.Errorf("console: %q", complaints)
	}
}

func TestThePagesCommandWritesTheDeadlinesThatItShows(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "tasks.csv", awkwardTable("18ms"))
	mustRun(t, "report", "tasks.csv", "-o", "searched.html")
	searched := readFile(t, "searched.html")
	command := regexp.MustCompile(`<code>mcsched (margin [^<]*)`).FindStringSubmatch(searched)
	mustRun(t, strings.Fields(command[1])...)
	mustRun(t, "report", "tuned.csv", "-o", "given.html")

	figures := regexp.MustCompile(`tightened" data[^<]*|by [\d.]+ with the deadlines shown`)
	want, got := figures.FindAllString(searched, -1), figures.FindAllString(readFile(t, "given.html"), -1)
	if len(want) < 2 || !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
