package browsertest

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// faults lists what is wrong with a page made by package page.
const faults = `(() => {
	const faults = [], root = document.documentElement;
	if (root.scrollWidth > root.clientWidth) faults.push('the page is wider than the window');
	const known = 'main h1 h2 h3 p ul li pre code dl dt dd div figure figcaption a table caption thead tbody tr th td svg title g path text'.split(' ');
	for (const e of document.body.querySelectorAll('*')) {
		if (!known.includes(e.localName) || e.getAttributeNames().some(name => name.startsWith('on')))
			faults.push('text has become markup: ' + e.outerHTML.slice(0, 80));
	}
	document.querySelectorAll('figure').forEach((figure, i) => {
		const fault = text => faults.push('chart ' + (i + 1) + ': ' + text);
		const svg = figure.querySelector('svg'), box = svg.getBoundingClientRect();
		if (box.width < 200 || box.height < 40) fault('its size is ' + box.width + ' by ' + box.height);
		for (const text of svg.querySelectorAll('text')) {
			const b = text.getBoundingClientRect();
			if (b.left < box.left - 1 || b.right > box.right + 1 || b.top < box.top - 1 || b.bottom > box.bottom + 1)
				fault('text is cut off: ' + text.textContent);
		}
		const bytes = Uint8Array.from(atob(figure.querySelector('a[download]').href.split(',')[1]), c => c.charCodeAt(0));
		const saved = new DOMParser().parseFromString(new TextDecoder().decode(bytes), 'image/svg+xml');
		if (saved.querySelector('parsererror') || !(saved.documentElement instanceof SVGSVGElement)) fault('its link is not valid SVG');
		else if (saved.documentElement.textContent !== svg.textContent) fault('its link is another chart');
	});
	return faults;
})()`

// Check fails the test unless the page fits paper, a phone and a desktop, its charts
// are drawn whole and link to valid SVG, no text has become markup, and nothing
// has been fetched. It returns the number of charts.
func (tab *Tab) Check() (charts int) {
	tab.t.Helper()
	for _, view := range []struct {
		media string
		width int64
	}{{"print", 700}, {"screen", 400}, {"screen", 1000}} {
		if _, err := chromedp.Call(tab.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: view.media}); err != nil {
			tab.t.Fatal(err)
		}
		tab.Resize(view.width)
		for _, fault := range Evaluate[[]string](tab, faults) {
			tab.t.Errorf("%s, %d pixels wide: %s", view.media, view.width, fault)
		}
	}
	tab.mutex.Lock()
	fetched := slices.DeleteFunc(slices.Clone(tab.requests), func(address string) bool { return strings.HasPrefix(address, "data:") })
	tab.mutex.Unlock()
	if !slices.Equal(fetched, []string{tab.address}) {
		tab.t.Errorf("fetched %q, want only the page itself", fetched)
	}
	return Evaluate[int](tab, `document.querySelectorAll('figure').length`)
}

// Save clicks the link that saves a chart under a name, and returns the file.
func (tab *Tab) Save(name string) []byte {
	tab.t.Helper()
	dir := tab.t.TempDir()
	allow := browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: dir}
	if _, err := chromedp.CallBrowser(tab.ctx, browser.SetDownloadBehavior, allow); err != nil {
		tab.t.Fatal(err)
	}
	tab.do(chromedp.Click(chromedp.CSS(`a[download="` + name + `"]`)))
	for {
		if saved, _ := os.ReadFile(filepath.Join(dir, name)); len(saved) > 0 {
			return saved
		}
		tab.do(chromedp.Sleep(20 * time.Millisecond)) // fails the test once the tab's time is up
	}
}
