package compatibility_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"
)

// factsOf returns what a user may rely on in the output of a command, a line for each fact.
// Later releases may add facts, but lose none. Text for people has none.
func factsOf(t *testing.T, command, output string) (facts []string) {
	t.Helper()
	switch {
	case strings.HasSuffix(command, "--help"):
		return helpFacts(output)
	case strings.Contains(command, " show "):
		return settingFacts(output)
	case strings.HasSuffix(command, "csv"):
		for _, name := range readCSV(t, output)[0] {
			facts = append(facts, "column "+name)
		}
	case strings.HasSuffix(command, "json"):
		decoder := json.NewDecoder(strings.NewReader(output))
		decoder.UseNumber()
		var value any
		if err := decoder.Decode(&value); err != nil {
			t.Fatalf("%s: %v in\n%s", command, err, output)
		}
		walk := jsonWalk{storedMachine: strings.Contains(command, "machines/")}
		walk.visit("", value)
		return walk.facts
	}
	return facts
}

func readCSV(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(rows) == 0 {
		t.Fatalf("no table in %q: %v", text, err)
	}
	return rows
}

var (
	// exact matches the fields whose values are promised: the history, counts, names and settings.
	exact = regexp.MustCompile(`(^|\.)(digest|committed)$|^(events|irrevocable|runs|failed|missing|\[\]\.name)$|^(model|experiment|api)\.`)
	// incidental matches the fields whose presence depends on a search or on the clock.
	incidental = regexp.MustCompile(`.\.(experiment\.|tuned|warnings)`)
	// local matches the values that depend on the computer: a path, or a measured cost.
	local = regexp.MustCompile(`^experiment\.(workload\.name = ".*[/\\]|handler = "\d+instr"$)`)
	// chosen matches the default that a trial now settles.
	chosen = regexp.MustCompile(`^experiment\.protocol\.algorithm = "(successors|global|processors)"$`)
)

type jsonWalk struct {
	// storedMachine is false for a built-in machine, whose values may be corrected.
	storedMachine bool
	facts         []string
}

func (w *jsonWalk) visit(path string, value any) {
	if incidental.MatchString(path) || !w.storedMachine && strings.HasPrefix(path, "experiment.machine.") {
		return
	}
	kind := "null"
	switch v := value.(type) {
	case map[string]any:
		kind = "object"
		for key, item := range v {
			w.visit(strings.TrimPrefix(path+"."+key, "."), item)
		}
	case []any:
		kind = "list"
		for i, item := range v {
			if exact.MatchString(path) {
				w.visit(fmt.Sprintf("%s[%d]", path, i), item)
			} else {
				w.visit(path+"[]", item)
			}
		}
	case string:
		kind, value = "string", fmt.Sprintf("%q", v)
	case json.Number:
		kind = "number"
	case bool:
		kind = "boolean"
	}
	if fact := fmt.Sprint(path, " = ", value); kind != "object" && kind != "list" && exact.MatchString(path) && !local.MatchString(fact) {
		if chosen.MatchString(fact) {
			fact = `experiment.protocol.algorithm = "successors"`
		}
		w.facts = append(w.facts, fact)
	} else if path != "" {
		w.facts = append(w.facts, "field "+path+": "+kind)
	}
}

var (
	commandList = regexp.MustCompile(`(?s)Available Commands:\n(.*?)\n\n`)
	flagLine    = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)( \S)?`)
)

func helpFacts(help string) (facts []string) {
	if list := commandList.FindStringSubmatch(help); list != nil {
		for line := range strings.Lines(list[1]) {
			facts = append(facts, "command "+strings.Fields(line)[0])
		}
	}
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		short, flag := match[1], match[2]
		if match[3] != "" {
			flag += " VALUE"
		}
		if facts = append(facts, "flag "+flag); short != "" {
			facts = append(facts, "flag "+short+" for "+flag)
		}
	}
	return facts
}

// settingLines matches a key under its help, which may end with the choices.
var settingLines = regexp.MustCompile(`\n\n *# .*?(?:\(([\w, ]+)\))?\n *(?:# )?([\w.]+):`)

func settingFacts(page string) (facts []string) {
	for _, match := range settingLines.FindAllStringSubmatch(page, -1) {
		facts = append(facts, "setting "+match[2])
		for choice := range strings.SplitSeq(match[1], ", ") {
			if choice = strings.TrimPrefix(strings.TrimPrefix(choice, "a value "), "or "); choice != "" && !strings.Contains(choice, " ") {
				facts = append(facts, "setting "+match[2]+" takes "+choice)
			}
		}
	}
	return facts
}
