package cli

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
)

// testApp writes everything to one screen, which is a terminal if it has columns.
func testApp(columns int) (*app, *strings.Builder) {
	screen := &strings.Builder{}
	s := &statusLine{program: "twemu", out: screen, began: time.Now(), nextLog: firstLogLine, mustStop: func() bool { return false }}
	if columns > 0 {
		s.columns = func() int { return columns }
	}
	return &app{name: "twemu", status: s, stdout: s.above(screen), stderr: s.above(screen)}, screen
}

// visible returns what a terminal shows once carriage returns have done their work.
func visible(screen *strings.Builder) string {
	var lines []string
	for line := range strings.SplitSeq(screen.String(), "\n") {
		var shown []rune
		for part := range strings.SplitSeq(line, "\r") {
			over := []rune(part)
			shown = append(over, shown[min(len(over), len(shown)):]...)
		}
		lines = append(lines, strings.TrimRight(string(shown), " "))
	}
	return strings.Join(lines, "\n")
}

func TestTerminalShowsWhatIsUnderWay(t *testing.T) {
	a, screen := testApp(80)
	expect := func(after time.Duration, want string) {
		t.Helper()
		if a.status.update(a.status.began.Add(after)); visible(screen) != want {
			t.Errorf("after %v the screen has\n%s\nwant\n%s", after, visible(screen), want)
		}
	}
	expect(400*time.Millisecond, "")
	expect(time.Second, "working  1.0 s elapsed")
	end := a.status.beginStep("building the model", nil)
	expect(2*time.Second, "building the model  2.0 s elapsed")

	bar := a.startProgress()
	tell := bar.told("8 runs")
	expect(time.Minute, "8 runs  1 min 0 s elapsed") // a wait that the estimate leaves out
	tell(0.25)
	expect(70*time.Second, "8 runs 25.0% |████            |  1 min 10 s elapsed, about 30 s left")
	bar.warn("odd")
	bar.close()
	end()
	expect(2*time.Hour, "twemu: warning: odd\nworking  2 h 0 min elapsed")
	a.status.animate()()
	if got := visible(screen); got != "twemu: warning: odd\n" {
		t.Errorf("in the end the screen has %q", got)
	}
}

func TestTheLineNeverWraps(t *testing.T) {
	for _, share := range []float64{0, 1e-300, 0.5, 7, math.NaN()} {
		s := newStage("reading 軌跡\n\x1b.csv", experiment.ShareFunc(func() float64 { return share }))
		v := s.look(s.idleUntil.Add(time.Second))
		v.details = []string{"time 5 of 10", "3 events committed"}
		for columns := range 130 {
			if line := v.terminalText(time.Second, columns); width(line) > columns || strings.ContainsAny(line, "\n\x1b") || strings.Contains(line, "NaN") {
				t.Fatalf("%d columns get %q", columns, line)
			}
		}
	}
}

func TestALogGetsALineNowAndThen(t *testing.T) {
	a, screen := testApp(0)
	var at []int
	for second := range 1000 {
		before := screen.Len()
		if a.status.update(a.status.began.Add(time.Duration(second) * time.Second)); screen.Len() > before {
			at = append(at, second)
		}
	}
	if want := []int{10, 20, 40, 80, 160, 320, 620, 920}; !slices.Equal(at, want) || !strings.HasPrefix(screen.String(), "twemu: working; 10 s elapsed\ntwemu: ") {
		t.Errorf("lines at %v, want %v:\n%s", at, want, screen)
	}
}

func TestOnlyAStoppedCommandSaysHowFarItGot(t *testing.T) {
	a, _ := testApp(0)
	ctx, cancel := context.WithCancel(t.Context())
	a.status.watch(ctx)
	bar := a.startProgress()
	bar.told("first")(0.5)
	tell := bar.told("second")
	tell(0.2)
	end, now := a.status.beginStep("building the model", nil), bar.stage.idleUntil.Add(20*time.Second)
	a.status.update(now)
	if got := a.status.whereStopped(now); got != "" {
		t.Errorf("before the stop: %s", got)
	}
	cancel()
	tell(1) // as its cancelled runs end
	a.status.update(now)
	end()
	bar.close()
	if got := a.status.whereStopped(now); !strings.HasSuffix(got, ` in the stage "second": 20.0%; it needed about 1 min 20 s more`) {
		t.Errorf("after the stop: %s", got)
	}
}

func TestReadingsInWords(t *testing.T) {
	for want, r := range map[string]kernel.Reading{
		"2,000 of 5,000 LPs started":                              {Started: 2000, LPs: 5000},
		"time 25 of 100; 3,000 events committed (1,500/s)":        {Running: true, Time: 25, End: 100, Committed: 3000, Processed: 4000, Elapsed: 2 * time.Second},
		"time 1 of 9; 8 events handled, none committed yet (4/s)": {Running: true, Time: 1, End: 9, Processed: 8, Elapsed: 2 * time.Second},
	} {
		if got := strings.Join(describeReading(r), "; "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
