package fit

import (
	"errors"
	"reflect"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/machine"
)

var errNotEditable = errors.New("the fitted values cannot be written into this machine file; give each its own `key: value` line, without anchors or dotted keys")

// rewrite returns the machine file with these values, each marked as fitted.
func (p *Problem) rewrite(values []string) (text []byte, err error) {
	text = p.text
	for i, q := range p.parameters {
		for _, key := range q.Keys {
			var ok bool
			if text, ok = conf.Replace(text, key, values[i], "# fitted: to "+strings.Join(strings.Fields(p.To), " ")); !ok {
				return nil, errNotEditable
			}
		}
	}
	wanted := p.settings.Clone()
	if err := p.apply(wanted, values); err != nil {
		return nil, err
	}
	meant, err := machine.Decode(wanted)
	if err != nil {
		return nil, err
	}
	if !describes(text, meant) {
		return nil, errNotEditable
	}
	return text, nil
}

func describes(text []byte, meant *machine.Machine) bool {
	settings, err := conf.Parse("the fitted machine", text)
	if err != nil {
		return false
	}
	got, err := machine.Decode(settings)
	return err == nil && reflect.DeepEqual(got.Settings(), meant.Settings())
}
