package conf

import (
	"strings"

	"gopkg.in/yaml.v3"
)

// value converts a YAML node that has passed the limits.
func (p *parser) value(node *yaml.Node, where *place) (Value, error) {
	node = resolve(node)
	switch {
	case node.Style&yaml.TaggedStyle != 0 && !strings.HasPrefix(node.Tag, "!!"):
		return Value{}, where.errorf("starts with the YAML tag %s; remove it, or put the value in quotes", node.Tag)
	case node.Kind == yaml.MappingNode:
		section := &Section{place: where}
		return section.asValue(), p.fill(section, node)
	case node.Kind == yaml.SequenceNode:
		return p.list(node, where)
	case isNull(node) && strings.ContainsAny(where.name, smartQuotes):
		return Value{}, where.errorf("has no value; %s", smartQuoteRemedy)
	case isNull(node) && strings.ContainsAny(where.name, ":="):
		return Value{}, where.errorf(`has no value; write "key: value", with a colon and then a space`)
	case isNull(node):
		return Value{}, where.errorf("has no value; give one, or remove it")
	}
	return Value{place: where, text: scalarText(node), quoted: node.ShortTag() == "!!str"}, nil
}

func (p *parser) list(node *yaml.Node, where *place) (Value, error) {
	if mayHaveDecimalCommas(node.Content) {
		return Value{}, where.errorf("is ambiguous: a comma between digits may be a decimal comma; " +
			"write decimals with a point, and a space after each comma of the list")
	}
	list := Value{place: where, items: make([]Value, len(node.Content))}
	for i, item := range node.Content {
		var err error
		if list.items[i], err = p.value(item, p.at(where, indexName(i), item.Line)); err != nil {
			return Value{}, err
		}
	}
	return list, nil
}

func (p *parser) fill(section *Section, node *yaml.Node) error {
	var merged []*yaml.Node
	for pairs := node.Content; len(pairs) > 0; pairs = pairs[2:] {
		key, content := resolve(pairs[0]), pairs[1]
		name := strings.TrimSpace(scalarText(key))
		if key.Kind != yaml.ScalarNode || name == "" || len(name) > maxKeyLength {
			return p.at(section.place, "", key.Line).errorf("a key must be a name of 1 to %d characters", maxKeyLength)
		}
		if key.ShortTag() == "!!merge" {
			merged = append(merged, content)
			continue
		}
		where := p.at(section.place, name, pairs[0].Line)
		if first := section.own(name); first != nil && p.isFile {
			return where.errorf("is given twice, first on line %d; keep one", first.place.line)
		} else if first != nil {
			return where.errorf("is given twice; keep one")
		}
		v, err := p.value(content, where)
		if err != nil {
			return err
		}
		// YAML splits {mean: 1,5} into mean and a key 5 with no value.
		if len(pairs) > 2 && commaBetweenDigits(content, pairs[2]) && isNull(pairs[3]) {
			v.text += "," + pairs[2].Value
			pairs = pairs[2:]
		}
		section.put(name, v)
	}
	return p.inherit(section, merged)
}

// inherit applies merge keys (<<). The section's own keys win, then the earlier source.
func (p *parser) inherit(section *Section, merged []*yaml.Node) error {
	for _, node := range merged {
		sources := []*yaml.Node{node}
		if resolve(node).Kind == yaml.SequenceNode {
			sources = resolve(node).Content
		}
		for _, source := range sources {
			if resolve(source).Kind != yaml.MappingNode {
				return p.at(section.place, "<<", source.Line).errorf("merges only sections, as in <<: *name")
			}
			inherited := &Section{place: section.place}
			if err := p.fill(inherited, resolve(source)); err != nil {
				return err
			}
			for _, e := range inherited.entries {
				if section.own(e.key) == nil {
					section.put(e.key, e.value)
				}
			}
		}
	}
	return nil
}

func resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func isNull(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!null" }

func scalarText(node *yaml.Node) string {
	if node.Style == 0 {
		return stripSmartQuotes(node.Value)
	}
	return node.Value
}

// commaBetweenDigits reports whether only a comma parts the whole number a from the digits that start b.
func commaBetweenDigits(a, b *yaml.Node) bool {
	isPlain := func(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Style == 0 && n.Value != "" }
	return isPlain(a) && isPlain(b) && a.Line == b.Line && b.Column == a.Column+len(a.Value)+1 &&
		strings.Trim(a.Value, "+-0123456789") == "" && b.Value[0] >= '0' && b.Value[0] <= '9'
}

// mayHaveDecimalCommas spots [0,5, 1, 1,5]: some commas have a space after
// them, and those that have none each join just two numbers.
func mayHaveDecimalCommas(items []*yaml.Node) bool {
	var tight, spaced, previous bool
	for i := 1; i < len(items); i++ {
		a, b := items[i-1], items[i]
		joins := commaBetweenDigits(a, b)
		if joins && previous {
			return false
		}
		previous, tight = joins, tight || joins
		spaced = spaced || a.Line == b.Line && b.Column > a.Column+len(a.Value)+1 && a.Style == 0
	}
	return tight && spaced
}
