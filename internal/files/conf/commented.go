package conf

import (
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
