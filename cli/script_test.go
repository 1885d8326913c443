package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"twemu": func() { simulateHost(); paceLog(); Main() }, "fake-phold": fakePHOLD, "fake-launcher": fakeLauncher})
}

// paceLog holds lines of progress back until $FIRST_LOG_LINE, so that a busy computer adds none to a story.
func paceLog() {
	firstLogLine = time.Hour
	if soon, err := time.ParseDuration(os.Getenv("FIRST_LOG_LINE")); err == nil {
		firstLogLine = soon
	}
}

// simulateHost gives the command a clock that ticks every $TICK, and the CPU quota
// that the proc and cgroup files under $QUOTA_ROOT describe.
func simulateHost() {
	var tick units.Duration
	if tick.UnmarshalText([]byte(os.Getenv("TICK"))) == nil {
		clock.Simulate(tick)
	}
	if root := os.Getenv("QUOTA_ROOT"); root != "" {
		hostcache.SimulateQuota(os.DirFS(root))
	}
}

// TestScripts runs the real command through the stories in testdata.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata", Deadline: time.Now().Add(3 * time.Minute),
		Setup: func(env *testscript.Env) error {
			env.Setenv("TWEMU_CACHE", filepath.Join(env.WorkDir, ".cache"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "json": checkJSON, "extract": extract},
	})
}

// status runs "status N COMMAND...", which must exit with N.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := "0"
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		got = strings.TrimPrefix(err.Error(), "exit status ")
	}
	if got != args[0] {
		ts.Fatalf("exit status %s, want %s", got, args[0])
	}
}

// checkJSON runs "json FILE:PATH OP VALUE", where OP is ==, !=, < or >, and VALUE
// is a literal or another FILE:PATH. A path is keys and indexes joined by dots.
func checkJSON(ts *testscript.TestScript, negate bool, args []string) {
	left, right := fmt.Sprint(lookUp(ts, args[0])), args[2]
	if strings.Contains(right, ":") {
		right = fmt.Sprint(lookUp(ts, right))
	}
	a, errA := strconv.ParseFloat(left, 64)
	b, errB := strconv.ParseFloat(right, 64)
	numbers := errA == nil && errB == nil
	equal := left == right || numbers && a == b
	holds, known := map[string]bool{"==": equal, "!=": !equal, "<": numbers && a < b, ">": numbers && a > b}[args[1]]
	if !known || holds == negate {
		ts.Fatalf("have %s %s %s", left, args[1], right)
	}
}

// extract runs "extract FILE:PATH NEWFILE".
func extract(ts *testscript.TestScript, _ bool, args []string) {
	text, err := json.Marshal(lookUp(ts, args[0]))
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), text, 0o600))
}

func lookUp(ts *testscript.TestScript, where string) (value any) {
	file, path, _ := strings.Cut(where, ":")
	ts.Check(json.Unmarshal([]byte(ts.ReadFile(file)), &value))
	for _, key := range strings.FieldsFunc(path, func(r rune) bool { return r == '.' }) {
		found := false
		switch container := value.(type) {
		case map[string]any:
			value, found = container[key]
		case []any:
			if i, err := strconv.Atoi(key); err == nil && i < len(container) {
				value, found = container[i], true
			}
		}
		if !found {
			ts.Fatalf("%s has no %s", where, key)
		}
	}
	return value
}
