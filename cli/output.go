package cli

import (
	"encoding/csv"
	"encoding/json"
	"strings"
	"text/tabwriter"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/display"
)

// output is a command's result in each format.
type output struct {
	text string
	json any
	csv  [][]experiment.Field // rows; a column that a row lacks stays empty
}

func (a *app) emit(as outputFormat, o output) error {
	switch as {
	case asJSON:
		encoder := json.NewEncoder(a.stdout)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(o.json)
	case asCSV:
		return csv.NewWriter(a.stdout).WriteAll(csvRecords(o.csv))
	default:
		return a.print(o.text)
	}
}

func csvRecords(rows [][]experiment.Field) [][]string {
	records, columnOf := make([][]string, 1+len(rows)), map[string]int{}
	for _, row := range rows {
		for _, field := range row {
			if _, known := columnOf[field.Name]; !known {
				columnOf[field.Name] = len(records[0])
				records[0] = append(records[0], display.Cell(field.Name))
			}
		}
	}
	for i, row := range rows {
		records[1+i] = make([]string, len(records[0]))
		for _, field := range row {
			records[1+i][columnOf[field.Name]] = display.Cell(field.Value)
		}
	}
	return records
}

// table lines up rows of cells, indented by two spaces.
func table(rows [][]string) string {
	var aligned, text strings.Builder
	w := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		line := ""
		for _, cell := range row {
			line += "\t" + strings.ReplaceAll(display.Printable(cell), "\n", " ")
		}
		_, _ = w.Write([]byte(line + "\n")) // a strings.Builder takes everything
	}
	_ = w.Flush()
	for line := range strings.Lines(aligned.String()) {
		text.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	return text.String()
}
