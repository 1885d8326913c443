// Package page makes a report as one HTML file that needs nothing else: no
// script, font or image. All text that it is given stays text.
package page

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
)

var (
	//go:embed page.html
	markup string
	//go:embed page.css
	style string

	templates = template.Must(template.New("page").Parse(markup))
)

// Page is a title and what follows it.
type Page struct {
	Title  string
	Blocks []Block
}

// Block is any of [Heading], [Subheading], [Paragraph], [Note], [List], [Code],
// [Headlines], [Table] and [Figure].
type Block interface {
	// view returns the name of a template and its data.
	view() (string, any, error)
}

// Add appends blocks.
func (p *Page) Add(blocks ...Block) { p.Blocks = append(p.Blocks, blocks...) }

// HTML returns the whole file.
func (p Page) HTML() ([]byte, error) {
	var body, out bytes.Buffer
	for _, block := range p.Blocks {
		name, data, err := block.view()
		if err == nil {
			err = templates.ExecuteTemplate(&body, name, data)
		}
		if err != nil {
			return nil, fmt.Errorf("making the page %q: %w", p.Title, err)
		}
	}
	err := templates.Execute(&out, struct {
		Title string
		Style template.CSS
		Body  template.HTML
	}{p.Title, template.CSS(style), template.HTML(body.String())})
	return bytes.ToValidUTF8(out.Bytes(), []byte("\uFFFD")), err
}
