package conf

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/twemu/twemu/internal/files/textfile"
	"github.com/twemu/twemu/internal/files/yamlfault"
	"github.com/twemu/twemu/units"
)

// Limits on a file, each far above real use.
const (
	MostBytes    = 16 * units.MiB
	maxDepth     = 64
	maxKeyLength = 1000
	maxAliased   = 1_000_000 // values that aliases add to those written out
)

// Read reads a YAML or JSON file.
func Read(path string) (*Section, error) {
	data, err := textfile.Read(path, MostBytes)
	if err != nil {
		return nil, err
	}
	return parseFile(path, string(data))
}

// Parse reads the contents of a YAML or JSON file, in any encoding that
// package textfile takes. Errors call the file name.
func Parse(name string, data []byte) (*Section, error) {
	if len(data) > int(MostBytes) {
		return nil, New(name).Errorf("", "is larger than the limit of %v for a file of settings", MostBytes)
	}
	data, err := textfile.Decode(name, data)
	if err != nil {
		return nil, err
	}
	return parseFile(name, string(data))
}

func parseFile(name, text string) (*Section, error) {
	v, err := parseValue(&place{origin: name}, text, true)
	if err == nil && v.section == nil {
		err = v.Errorf(`expected lines of "key: value", with a space after the colon, but found %s`, v.shape())
	}
	return v.section, err
}

// parseValue reads the one YAML document in text. Lines are noted only for a file.
func parseValue(root *place, text string, isFile bool) (Value, error) {
	p := parser{root: root, text: Tidy(text), isFile: isFile, extents: map[*yaml.Node]extent{}}
	node, err := p.document()
	if err != nil {
		return Value{}, err
	}
	if _, err := p.measure(node, 0); err != nil {
		return Value{}, err
	}
	return p.value(node, root)
}

type parser struct {
	root    *place
	text    string
	isFile  bool
	extents map[*yaml.Node]extent // of anchored nodes
	aliased int
}

func (p *parser) at(parent *place, name string, line int) *place {
	if !p.isFile {
		line = 0
	}
	return parent.at(name, line)
}

func (p *parser) errorf(line int, format string, args ...any) error {
	return p.at(p.root, "", line).errorf(format, args...)
}

// document returns the only document that is not empty.
func (p *parser) document() (*yaml.Node, error) {
	var found *yaml.Node
	for decoder := yaml.NewDecoder(strings.NewReader(p.text)); ; {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF) && found == nil:
			return nil, p.errorf(0, "has no settings, only comments")
		case errors.Is(err, io.EOF):
			return found, nil
		case err != nil:
			return nil, p.syntaxError(err)
		case len(document.Content) == 0 || isNull(document.Content[0]):
		case found != nil:
			return nil, p.errorf(document.Line, `a second document starts here; remove the "---", or give each its own file`)
		default:
			found = document.Content[0]
		}
	}
}

var yamlMessage = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)

// syntaxError explains why the YAML library refused the text. The library's own message
// is the last resort: it names no cause, and its line may be far above the fault.
func (p *parser) syntaxError(err error) error {
	parts := yamlMessage.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1])
	problem := parts[2]
	if strings.Contains(problem, "exceeded max depth") {
		return p.tooDeep(line)
	}
	if fault := yamlfault.Find(p.text); fault != nil {
		return p.errorf(fault.Line, "not valid YAML: %s", fault.Problem)
	}
	return p.errorf(line, "not valid YAML, here or further down: %s; if a value has punctuation, put it in single quotes", problem)
}

// An extent is the size of a node once its aliases are expanded.
type extent struct{ values, depth int }

// measure enforces the limits without expanding anything.
func (p *parser) measure(node *yaml.Node, depth int) (extent, error) {
	const bytesPerValue = 64 // a long text counts as several values
	size := extent{values: 1 + len(node.Value)/bytesPerValue}
	if node.Kind == yaml.AliasNode {
		var complete bool
		if size, complete = p.extents[node.Alias]; !complete {
			return size, p.errorf(node.Line, "the alias *%s is inside its own anchor; move it out", node.Value)
		}
		if p.aliased += size.values; p.aliased > maxAliased {
			return size, p.errorf(node.Line, "aliases expand to more than the limit of %d values; use fewer", maxAliased)
		}
	}
	if depth+size.depth > maxDepth {
		return size, p.tooDeep(node.Line)
	}
	for _, child := range node.Content {
		inner, err := p.measure(child, depth+1)
		if err != nil {
			return size, err
		}
		size = extent{size.values + inner.values, max(size.depth, inner.depth+1)}
	}
	if node.Anchor != "" {
		p.extents[node] = size
	}
	return size, nil
}

func (p *parser) tooDeep(line int) error {
	return p.errorf(line, "nested deeper than the limit of %d levels; check the brackets", maxDepth)
}
