package fit

import (
	"bytes"
	"errors"
	"reflect"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/machine"
)

var errNotEditable = errors.New("the fitted values cannot be written into this machine file; give each its own `key: value` line, without anchors or dotted keys")

// rewrite returns the machine file with these values, each marked as fitted.
func (p *Problem) rewrite(values []string) (text []byte, err error) {
	text = p.text
	for i, q := range p.parameters {
		for _, key := range q.Keys {
			if text, err = replace(text, key, values[i], "# fitted: to "+strings.Join(strings.Fields(p.To), " ")); err != nil {
				return nil, err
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

// replace changes the one line that holds a key, so that all else stays as it was
// typed. If the key has no line of its own, the file is first laid out anew.
func replace(text []byte, key, value, mark string) ([]byte, error) {
	var root yaml.Node
	if err := yaml.Unmarshal([]byte(conf.Tidy(string(text))), &root); err != nil || len(root.Content) == 0 {
		return nil, errNotEditable
	}
	node, inPlace := root.Content[0], true
	for _, step := range conf.Steps(key) {
		inPlace = inPlace && node.Style&yaml.FlowStyle == 0
		node.Style = 0
		if node = conf.NodeAt(node, step); node == nil {
			return nil, errNotEditable
		}
	}
	lines := strings.Split(string(text), "\n")
	if !inPlace || node.Kind != yaml.ScalarNode || node.Value == "" || node.Line > len(lines) {
		*node = yaml.Node{Kind: yaml.ScalarNode, Value: value, LineComment: mark}
		var out bytes.Buffer
		encoder := yaml.NewEncoder(&out)
		encoder.SetIndent(2)
		err := encoder.Encode(&root)
		return out.Bytes(), err
	}
	line := lines[node.Line-1]
	before := []rune(line)
	edited := string(before[:min(node.Column-1, len(before))]) + value
	edited += strings.Repeat(" ", max(strings.Index(line, " #")+1-len(edited), 1)) + mark
	if strings.HasSuffix(line, "\r") {
		edited += "\r"
	}
	lines[node.Line-1] = edited
	return []byte(strings.Join(lines, "\n")), nil
}
