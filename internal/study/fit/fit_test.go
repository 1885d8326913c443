package fit

import (
	"strings"
	"testing"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/experiment"
)

// Writing a machine's own values back changes nothing only if they are in range
// and carry the fit's mark.
func TestBuiltInMachinesAreWhatTheirFitsWrite(t *testing.T) {
	for _, name := range configs.Names(Files) {
		p, err := Open(t.Context(), experiment.NewCatalog(), name)
		if err != nil {
			t.Fatal(err)
		}
		text, err := p.rewrite(p.values(p.start()))
		if err != nil || string(text) != string(p.text) {
			t.Errorf("%s: error %v, and the file became\n%s", name, err, text)
		}
		if marks, keys := strings.Count(string(text), "# fitted: to "+p.To), len(p.parameters); marks < keys || keys > 8 {
			t.Errorf("%s: %d marks for %d parameters", name, marks, keys)
		}
	}
}
