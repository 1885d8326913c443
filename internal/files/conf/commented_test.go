package conf

import "testing"

func TestRewritingKeepsAVersionLine(t *testing.T) {
	got, ok := Replace([]byte("%YAML 1.2\n---\nclock: 1GHz\n"), "clock", "2GHz", "# fitted")
	if want := "%YAML 1.2\n---\nclock: 2GHz # fitted\n"; string(got) != want {
		t.Errorf("got %q, %v, want %q", got, ok, want)
	}
}
