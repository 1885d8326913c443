package conf

import (
	"bytes"
	"cmp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"
)

// These serve those who read or write a file's comments, which a Section does not keep.

// Steps splits a dotted key into keys and indices.
func Steps(dottedKey string) []string {
	return strings.FieldsFunc(dottedKey, func(r rune) bool { return strings.ContainsRune(".[]", r) })
}

// NodeAt returns an item of a list, or the value at a key, which it adds if need be.
func NodeAt(node *yaml.Node, step string) *yaml.Node {
	if node.Kind == yaml.SequenceNode {
		if i, err := strconv.Atoi(step); err == nil && i >= 0 && i < len(node.Content) {
			return node.Content[i]
		}
		return nil
	}
	for i := 0; i+1 < len(node.Content); i += 2 {
		if strings.EqualFold(strings.TrimSpace(node.Content[i].Value), step) {
			return node.Content[i+1]
		}
	}
	added := &yaml.Node{Kind: yaml.MappingNode}
	node.Kind, node.Tag = yaml.MappingNode, ""
	node.Content = append(node.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: step}, added)
	return added
}

// Remark is the comment beside a single value, or else beside the nearest key above it.
type Remark struct{ Key, Text string }

// Remarks returns those of a file in order, without their #. It returns none of a file that is not YAML.
func Remarks(text []byte) (remarks []Remark) {
	var (
		root  yaml.Node
		visit func(node *yaml.Node, key, above string)
	)
	visit = func(node *yaml.Node, key, above string) {
		above = cmp.Or(node.LineComment, above)
		if node.Kind == yaml.ScalarNode && above != "" {
			remarks = append(remarks, Remark{key, strings.TrimLeft(above, "# ")})
		}
		for i, item := range node.Content {
			if node.Kind == yaml.SequenceNode {
				visit(item, key+indexName(i), above)
			} else if name := node.Content[i&^1]; i%2 == 1 {
				visit(item, joinKey(key, strings.ToLower(strings.TrimSpace(name.Value))), cmp.Or(name.LineComment, above))
			}
		}
	}
	if yaml.Unmarshal([]byte(Tidy(string(text))), &root) == nil && len(root.Content) > 0 {
		visit(root.Content[0], "", "")
	}
	return remarks
}

// Replace changes the one line that holds a key, so that all else stays as it was
// typed. If the key has no line of its own, the file is first laid out anew. The mark is its comment.
func Replace(text []byte, key, value, mark string) (_ []byte, ok bool) {
	var root yaml.Node
	if err := yaml.Unmarshal([]byte(Tidy(string(text))), &root); err != nil || len(root.Content) == 0 {
		return nil, false
	}
	node, inPlace := root.Content[0], true
	for _, step := range Steps(key) {
		inPlace = inPlace && node.Style&yaml.FlowStyle == 0
		node.Style = 0
		if node = NodeAt(node, step); node == nil {
			return nil, false
		}
	}
	lines := strings.Split(string(text), "\n")
	if !inPlace || node.Kind != yaml.ScalarNode || node.Value == "" || node.Line > len(lines) {
		*node = yaml.Node{Kind: yaml.ScalarNode, Value: value, LineComment: mark}
		var out bytes.Buffer
		encoder := yaml.NewEncoder(&out)
		encoder.SetIndent(2)
		err := encoder.Encode(&root)
		return out.Bytes(), err == nil
	}
	line := lines[node.Line-1]
	before := []rune(line)
	edited := string(before[:min(node.Column-1, len(before))]) + value
	edited += strings.Repeat(" ", max(strings.Index(line, " #")+1-len(edited), 1)) + mark
	if strings.HasSuffix(line, "\r") {
		edited += "\r"
	}
	lines[node.Line-1] = edited
	return []byte(strings.Join(lines, "\n")), true
}
