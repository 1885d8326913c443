package page

import (
	"cmp"
	"encoding/base64"
	"html/template"
	"strings"
	"unicode"

	"github.com/twemu/twemu/internal/report/chart"
)

type (
	// Heading begins a section.
	Heading string
	// Subheading begins a part of a section.
	Subheading string
	// Paragraph is running text.
	Paragraph string
	// Note is a paragraph that must not be missed.
	Note string
	// List has a bullet for each item.
	List []string
	// Code keeps its lines and spaces.
	Code string
	// Headlines is a row of the few figures that matter most.
	Headlines []Headline
)

// Headline is a figure in large type. Remark may be empty.
type Headline struct{ Label, Value, Remark string }

func (b Heading) view() (string, any, error)    { return "heading", b, nil }
func (b Subheading) view() (string, any, error) { return "subheading", b, nil }
func (b Paragraph) view() (string, any, error)  { return "paragraph", b, nil }
func (b Note) view() (string, any, error)       { return "note", b, nil }
func (b List) view() (string, any, error)       { return "list", b, nil }
func (b Code) view() (string, any, error)       { return "code", b, nil }
func (b Headlines) view() (string, any, error)  { return "headlines", b, nil }

// Figure is a chart with its caption and a link that saves it.
type Figure struct {
	Chart   chart.Chart
	Caption string
	// Name is that of the saved file, without ".svg". By default it comes from the caption.
	Name string
}

func (f Figure) view() (string, any, error) {
	svg, err := f.Chart.SVG()
	return "figure", struct {
		SVG           template.HTML // package chart has escaped the text in it
		Link          template.URL
		Caption, File string
	}{
		template.HTML(svg), template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg)),
		f.Caption, fileName(cmp.Or(f.Name, f.Caption)),
	}, err
}

func fileName(text string) string {
	const mostWords = 6
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return cmp.Or(strings.Join(words[:min(len(words), mostWords)], "-"), "chart") + ".svg"
}
