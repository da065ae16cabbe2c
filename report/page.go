package report

import (
	"context"
	"embed"
	"html/template"
	"io"
	"regexp"
	"sync"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/format/taskfile"
	"mcsched/internal/present/terminal"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

var (
	//go:embed *.html
	templates embed.FS
	//go:embed page.css
	style string
	//go:embed sort.js
	sortScript string
	//go:embed zoom.js
	zoomScript string

	// pageTemplate is parsed only by a program that writes a page.
	pageTemplate = sync.OnceValue(func() *template.Template {
		functions := template.FuncMap{"text": plaintext.Terminal, "table": plainTable, "ignoring": terminal.Ignoring}
		return template.Must(template.New("page.html").Funcs(functions).ParseFS(templates, "*.html"))
	})
)

// Source says where a page comes from. Each field is optional, and is shown as text.
type Source struct {
	// File is the task file's name, and Description says how it was read.
	File, Description string
	// Version and Command are those of the program that makes the page.
	Version, Command string
}

// Page writes one HTML page that needs no other file: the verdict, the margins, each task's responses and limits,
// each mode's demand, the worst run found, and every algorithm's answer. All of it is about one set of virtual
// deadlines: the set's own if it has any, and otherwise the most robust that [mcsched.Margin] finds. It returns
// the verdict on those. If ctx ends first, the page has what is known by then, and says what is missing.
//
// With several processors it has the verdict for all, a table of them, and a section for each.
// If any task has a virtual deadline, those of every processor are judged.
func Page(
	ctx context.Context, w io.Writer, set task.Set, options mcsched.Options, source Source,
) (mcsched.Result, error) {
	p := &page{
		Source: source,
		Style:  template.CSS(style),
		Script: template.JS(sortScript + zoomScript),
		set:    set,
		origin: originOf(set, options),
	}
	if err := p.study(ctx, options.For(set)); err != nil {
		return mcsched.Result{}, err
	}
	p.compose(options.For(set))
	return p.Result, pageTemplate().Execute(w, p)
}

// page is what page.html shows. [page.study] finds it out, and [page.compose] words it.
type page struct {
	Source
	Style  template.CSS
	Script template.JS

	set    task.Set
	origin origin

	Result  mcsched.Result
	margins mcsched.Margins
	// comparison has no verdict if it was stopped.
	comparison mcsched.Comparison
	// contents has one for each processor.
	contents []*content
	// Partial says that some analysis was stopped.
	Partial bool

	Brief       brief
	Assumptions assumptions
	// Either Alone or System is set.
	Alone  *content
	System *systemPage
}

// origin is where a page's virtual deadlines come from.
type origin int

const (
	fromMargin origin = iota
	fromFile
	fromAlgorithm // that the options name
)

func originOf(set task.Set, options mcsched.Options) origin {
	isDefault := options.Algorithm == "" || options.Algorithm == engine.Auto.Name
	switch {
	case engine.GivesDeadlines(set):
		return fromFile
	case isDefault && !options.AsPrinted && !options.Step.Given():
		return fromMargin
	}
	return fromAlgorithm
}

// Given reports whether the verdict is about the file's own virtual deadlines.
func (p *page) Given() bool { return p.origin == fromFile }

func (p *page) compose(options mcsched.Options) {
	for _, c := range p.contents {
		c.compose()
	}
	p.Assumptions = newAssumptions(p.Result, options)
	if processors.Several(p.set) {
		p.System = newSystemPage(p.set, p.contents, p.margins, p.comparison)
		p.Brief = newBrief(placement{}, p.origin, p.Result, p.margins)
		p.Brief.addProcessors(p.contents, p.margins)
		p.Brief.Priorities = p.System.ownPriorities(p.comparison)
		p.Script += template.JS(foldScript)
	} else {
		p.Alone = p.contents[0]
		p.Brief = p.Alone.Brief
	}
	p.Brief.Command = tuningCommand(p.File)
}

// tuningCommand writes the most robust virtual deadlines to a file. It has no name that a shell would need quoted.
func tuningCommand(file string) string {
	tuned := "tuned.csv"
	if taskfile.FormatOf(file) == "jsonl" { // It is read as a batch, which a table cannot hold.
		tuned = "tuned.jsonl"
	}
	if !regexp.MustCompile(`^[\w./][\w./-]*$`).MatchString(file) {
		file = "FILE"
	}
	return "mcsched margin " + file + " -o " + tuned
}
