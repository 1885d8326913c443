package graphfile

import (
	"errors"
	"fmt"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
)

// names numbers the nodes, or the types. Like keys, they match whatever their letter case and spaces.
type names struct {
	kind    string
	list    []string
	numbers map[string]int
}

func fold(name string) string { return strings.ToLower(strings.Join(strings.Fields(name), "")) }

func (n *names) add(name string) error {
	if fold(name) == "" {
		return errors.New("a name is empty; give one")
	}
	if _, known := n.numbers[fold(name)]; known {
		return fmt.Errorf("the %s %s is given twice; keep one", n.kind, input.Quote(name))
	}
	if n.numbers == nil {
		n.numbers = map[string]int{}
	}
	n.numbers[fold(name)], n.list = len(n.list), append(n.list, strings.TrimSpace(name))
	return nil
}

func (n *names) find(name string) (int, error) {
	if number, known := n.numbers[fold(name)]; known {
		return number, nil
	}
	remedy := fmt.Sprintf("add it under %ss", n.kind)
	if guess := conf.Suggest(name, n.list); guess != "" {
		remedy = fmt.Sprintf("did you mean %s? Otherwise %s", input.Quote(guess), remedy)
	} else if len(n.list) > 0 {
		remedy += ", or use one of " + n.some()
	}
	return 0, fmt.Errorf("there is no %s %s; %s", n.kind, input.Quote(name), remedy)
}

// some lists the first few names.
func (n *names) some() (list string) {
	const most = 10
	for i, name := range n.list {
		if i == most {
			return list + "..."
		}
		list += input.Quote(name) + ", "
	}
	return strings.TrimSuffix(list, ", ")
}

// node returns the node that a key of s names.
func (r *reader) node(s *conf.Section, key, name string) (*node, error) {
	number, err := r.nodeNames.find(name)
	if err != nil {
		return nil, s.Errorf(key, "%v", err)
	}
	return r.nodes[number], nil
}

// eventType returns the type that a key of s names, or anyType if it is not given.
func (r *reader) eventType(s *conf.Section, key string, name *string) (int, error) {
	if name == nil {
		return anyType, nil
	}
	number, err := r.typeNames.find(*name)
	if err != nil {
		return 0, s.Errorf(key, "%v", err)
	}
	return number, nil
}
