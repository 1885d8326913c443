package importer

import (
	"bytes"
	"cmp"
	"fmt"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
)

// document is a machine file with a comment beside each value.
type document struct{ root yaml.Node }

// at returns the node of a dotted key, which it adds if need be. A list grows by one item at a time.
func (d *document) at(key string) *yaml.Node {
	node := &d.root
	for _, step := range conf.Steps(key) {
		if i, err := strconv.Atoi(step); err == nil && i == len(node.Content) && (node.Kind == yaml.SequenceNode || i == 0) {
			node.Kind, node.Content = yaml.SequenceNode, append(node.Content, &yaml.Node{Kind: yaml.MappingNode})
		}
		if node = conf.NodeAt(node, step); node == nil {
			return nil
		}
	}
	return node
}

func (d *document) put(key string, value any, mark string) {
	node := yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint(value), LineComment: display.Printable(mark)}
	if _, isText := value.(string); isText && mark == "" {
		node.Tag = "!!str"
	}
	*d.at(key) = node
}

// putWhole puts a list or a section of settings, each of whose items then has a line.
func (d *document) putWhole(key string, value any, mark string) {
	holder := reflect.New(reflect.StructOf([]reflect.StructField{{Name: "Value", Type: reflect.TypeOf(value), Tag: `key:"value"`}}))
	holder.Elem().Field(0).Set(reflect.ValueOf(value))
	section, _ := conf.Encode(holder.Interface()) // a machine's own types always encode
	encoded, _ := section.Get("value")
	var parsed yaml.Node
	if yaml.Unmarshal([]byte(cmp.Or(encoded.String(), "[]")), &parsed) != nil {
		return
	}
	node := d.at(key)
	*node = *parsed.Content[0]
	if len(node.Content) < 2 || node.Content[0].Kind == yaml.ScalarNode {
		node.LineComment = display.Printable(mark)
		return
	}
	node.Style = 0
	for _, item := range node.Content {
		item.LineComment = display.Printable(mark)
	}
}

func put[T comparable](d *document, key string, f fact[T]) { d.put(key, f.value, f.mark) }

// assume puts values that no file gives. Each is a key, a value and a reason.
func (d *document) assume(rows ...[3]string) {
	for _, row := range rows {
		d.put(row[0], row[1], "assumed: "+row[2])
	}
}

func (d *document) putOverride(o override) error {
	var parsed yaml.Node
	node := d.at(o.key)
	if err := yaml.Unmarshal([]byte(o.value), &parsed); err != nil || len(parsed.Content) == 0 || node == nil {
		return &input.Error{File: o.origin, Problem: "the imported machine has no such place for such a value; import it without this, and look at the file"}
	}
	if value := parsed.Content[0]; value.Kind == yaml.MappingNode && node.Kind == yaml.MappingNode && len(node.Content) > 0 {
		for i := 0; i+1 < len(value.Content); i += 2 { // as everywhere, a section adds to the one that is there
			inner, err := yaml.Marshal(value.Content[i+1])
			if err == nil {
				err = d.putOverride(override{o.key + "." + value.Content[i].Value, string(inner), o.origin})
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	*node = *parsed.Content[0]
	if node.LineComment = overrideMark; node.Kind != yaml.ScalarNode {
		node.Style = yaml.FlowStyle
	}
	return nil
}

var commented = regexp.MustCompile(`(?m)^(.*?) (# (?:sourced|assumed|fitted): .*)$`)

func (d *document) text() ([]byte, error) {
	const column = 28
	text := bytes.NewBufferString("# A machine from `twemu import`. Each value says which file it is from, or that it is assumed.\n")
	encoder := yaml.NewEncoder(text)
	encoder.SetIndent(2)
	if err := encoder.Encode(&d.root); err != nil {
		return nil, err
	}
	return commented.ReplaceAllFunc(text.Bytes(), func(line []byte) []byte {
		parts := commented.FindSubmatch(line)
		if bytes.ContainsAny(parts[1], `'"`) { // the mark may be within the quotes
			return line
		}
		return []byte(string(parts[1]) + strings.Repeat(" ", max(column-len(parts[1]), 0)+1) + string(parts[2]))
	}), nil
}
