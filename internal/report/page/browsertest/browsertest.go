// Package browsertest lets tests open a report in a real browser.
package browsertest

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// Setting is the environment variable that names a browser which is not on PATH.
const Setting = "TWEMU_BROWSER"

// Tab is a page in a headless browser, which closes when the test ends.
type Tab struct {
	t       testing.TB
	ctx     context.Context
	address string

	mutex    sync.Mutex
	requests []string
}

func findBrowser(t testing.TB) string {
	t.Helper()
	if path := os.Getenv(Setting); path != "" {
		return path
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	const missing = "no browser found: put chromium on PATH, or set " + Setting
	if os.Getenv("CI") == "true" {
		t.Fatal(missing)
	}
	t.Skip(missing)
	return ""
}

// Open shows an HTML document from a file. Without a browser it skips the test, or fails it if CI=true.
func Open(t testing.TB, html []byte) *Tab {
	t.Helper()
	options := []chromedp.ExecAllocatorOption{chromedp.ExecPath(findBrowser(t)), chromedp.Headless, chromedp.Flag("no-sandbox", os.Geteuid() == 0)}
	for _, name := range []string{
		"disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
		"disable-component-update", "disable-sync", "disable-extensions", "disable-dev-shm-usage",
	} {
		options = append(options, chromedp.Flag(name, true))
	}
	// No name resolves, so even a faulty page reaches no host.
	options = append(options, chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))

	path := filepath.Join(t.TempDir(), "page.html")
	if err := os.WriteFile(path, html, 0o600); err != nil {
		t.Fatal(err)
	}
	tab := &Tab{t: t, address: (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	tab.ctx, cancel = chromedp.NewContext(ctx, chromedp.WithListener(tab.listen))
	t.Cleanup(cancel)
	tab.do(chromedp.EmulateViewport(1000, 800), chromedp.Navigate(tab.address))
	return tab
}

func (tab *Tab) listen(event any) {
	if sent, ok := event.(*network.EventRequestWillBeSent); ok {
		tab.mutex.Lock()
		defer tab.mutex.Unlock()
		tab.requests = append(tab.requests, sent.Request.URL)
	}
}

func (tab *Tab) do(steps ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	if err := chromedp.Do(tab.ctx, steps...); err != nil {
		tab.t.Fatal(err)
	}
}

func run[T any](tab *Tab, action chromedp.Action[T]) T {
	tab.t.Helper()
	value, err := chromedp.Run(tab.ctx, action)
	if err != nil {
		tab.t.Fatal(err)
	}
	return value
}

// Evaluate returns the value of a JavaScript expression.
func Evaluate[T any](tab *Tab, expression string) T {
	tab.t.Helper()
	return run(tab, chromedp.Evaluate[T](expression))
}

// Text returns what a reader sees, the text of charts included.
func (tab *Tab) Text() string {
	tab.t.Helper()
	return Evaluate[string](tab, `document.body.innerText`)
}

// Resize sets the width of the window in pixels.
func (tab *Tab) Resize(width int64) {
	tab.t.Helper()
	tab.do(chromedp.EmulateViewport(width, 800))
}
