package fit

import "testing"

func TestRewritingKeepsAVersionLine(t *testing.T) {
	got, err := replace([]byte("%YAML 1.2\n---\nclock: 1GHz\n"), "clock", "2GHz", "# fitted")
	if want := "%YAML 1.2\n---\nclock: 2GHz # fitted\n"; string(got) != want {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}
