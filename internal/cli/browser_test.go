package cli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"mcsched/internal/testsets"
)

// browserTimeout ends a test whose browser hangs.
const browserTimeout = 2 * time.Minute

// browser is a headless Chromium. It records what its pages request, and what they write to the console.
type browser struct {
	t   *testing.T
	ctx context.Context

	mutex      sync.Mutex
	requests   []string
	complaints []string
}

func startBrowser(t *testing.T) *browser {
	path, err := exec.LookPath("chromium")
	if err != nil {
		testsets.Missing(t, "chromium")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
	)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}

	ctx, stop := context.WithTimeout(context.Background(), browserTimeout)
	t.Cleanup(stop)
	ctx, release := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(release)
	ctx, quit := chromedp.NewContext(ctx)
	t.Cleanup(quit)

	b := &browser{t: t, ctx: ctx}
	b.must(chromedp.Do(ctx, chromedp.Navigate("about:blank")))
	b.must(chromedp.Listen(ctx, b.record))
	return b
}

func (b *browser) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func (b *browser) record(event any) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch event := event.(type) {
	case *network.EventRequestWillBeSent:
		if !strings.HasPrefix(event.Request.URL, "data:") {
			b.requests = append(b.requests, event.Request.URL)
		}
	case *runtime.EventConsoleAPICalled, *runtime.EventExceptionThrown, *log.EventEntryAdded:
		b.complaints = append(b.complaints, fmt.Sprintf("%+v", event))
	}
}

func (b *browser) recorded() (requests, complaints []string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return slices.Clone(b.requests), slices.Clone(b.complaints)
}

// open shows a file on a screen of the given width.
func (b *browser) open(path string, width int64) {
	b.t.Helper()
	const height = 800
	b.must(chromedp.Do(b.ctx, chromedp.EmulateViewport(width, height), chromedp.Navigate("file://"+path)))
}

func (b *browser) click(selector string) {
	b.t.Helper()
	b.must(chromedp.Do(b.ctx, chromedp.Click(selector)))
}

// press gives an element the focus, and types.
func (b *browser) press(selector, keys string) {
	b.t.Helper()
	b.evaluate(fmt.Sprintf("document.querySelector(%q).focus()", selector))
	b.must(chromedp.Do(b.ctx, chromedp.KeyEvent(keys)))
}

// send gives the browser a command of its protocol.
func send[P any](b *browser, command cdp.Command[P, cdp.Empty], parameters P) {
	b.t.Helper()
	b.must(chromedp.Do(b.ctx, chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
		_, err := cdp.Call(ctx, target, command, parameters)
		return err
	})))
}

// evaluate returns the value of a JavaScript expression, as text.
func (b *browser) evaluate(expression string) string {
	b.t.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")"))
	if err != nil {
		b.t.Fatal(expression, err)
	}
	return value
}

func (b *browser) expect(expression, want string) {
	b.t.Helper()
	if got := b.evaluate(expression); got != want {
		b.t.Errorf("%s is %q, want %q", expression, got, want)
	}
}
