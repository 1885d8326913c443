package calibrate

import (
	"bytes"
	"cmp"
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"text/template"

	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/units"
)

//go:embed cluster.yaml.tmpl
var clusterTemplate string

// cluster fills in the machine file of MPI.
type cluster struct {
	Network
	Within, Between *path // nil if there were no such two processes
	// Node and Costs are the lines that it has in common with the file of this computer.
	Node, Costs              string
	Processors, CoresPerNode int
	Computer, Warning        string
}

var (
	nodeLines = regexp.MustCompile(`(?m)^(clock|cycles_per_instruction|line|caches|memory|retention|misses_in_flight|write_hidden|overlap|prefetch_lead|interruptions):.*\n(?: .*\n)*`)
	costLines = regexp.MustCompile(`(?m)^costs:.*\n((?: .*\n)*)`)
	mailCosts = regexp.MustCompile(`(?m)^ +(post|accept|poll):.*\n`)
	indents   = regexp.MustCompile(`(?m)^ +`)
	sharedBy  = regexp.MustCompile(`shared_by: (\d+)`)
)

func newCluster(host []byte, n Network) (*cluster, error) {
	m, err := Decode(host)
	if err != nil {
		return nil, err
	}
	c := &cluster{Network: n, Computer: hostcache.Computer(), Node: string(bytes.Join(nodeLines.FindAll(host, -1), nil))}
	if costs := costLines.FindSubmatch(host); costs != nil {
		c.Costs = indents.ReplaceAllString(mailCosts.ReplaceAllString(string(costs[1]), ""), "  ")
	}
	if warning, found := strings.CutPrefix(m.Checked, "Warning: "); found {
		c.Warning = strings.TrimSuffix(warning, ".")
	}
	c.CoresPerNode = len(slices.DeleteFunc(slices.Clone(n.Nodes), func(node int) bool { return node != n.Nodes[0] }))
	if c.Processors = len(n.Nodes); c.CoresPerNode == c.Processors {
		c.CoresPerNode = max(c.CoresPerNode, m.Processors)
		c.Processors = c.CoresPerNode
	}
	return c, nil
}

func (c *cluster) judge(quick bool) {
	const mostMisfit = 0.15
	for _, p := range []*path{c.Within, c.Between} {
		if p != nil && p.Misfit > mostMisfit {
			c.Warning = fmt.Sprintf("this MPI was too noisy, or is too unlike the model, to trust the calibration: it misses its own benchmarks by %.0f%%; stop other programs and calibrate again", 100*p.Misfit)
		}
	}
	if quick {
		c.Warning = "this is a quick calibration, and only rough; calibrate again without --quick"
	}
}

func (c *cluster) render() ([]byte, error) {
	layout, err := template.New("cluster").Funcs(template.FuncMap{
		"quote": strconv.Quote, "join": strings.Join,
		"percent": func(share float64) string { return fmt.Sprintf("%.0f%%", 100*share) },
		"ns":      func(d units.Duration) string { return fmt.Sprintf("%.1fns", d.Seconds()*1e9) },
		"rate":    func(gap units.Duration) string { return fmt.Sprintf("%.3g million", 1e-6/gap.Seconds()) },
	}).Parse(clusterTemplate)
	if err != nil {
		return nil, err
	}
	view := struct {
		cluster
		Near, Far *path
	}{*c, cmp.Or(c.Within, c.Between), cmp.Or(c.Between, c.Within)}
	view.Node = sharedBy.ReplaceAllStringFunc(c.Node, func(line string) string {
		if cores, _ := strconv.Atoi(sharedBy.FindStringSubmatch(line)[1]); c.CoresPerNode%cores != 0 {
			return fmt.Sprint("shared_by: ", c.CoresPerNode)
		}
		return line
	})
	var file bytes.Buffer
	err = layout.Execute(&file, view)
	return file.Bytes(), err
}

// pair returns two processors that a path joins. Whether that is within a node makes no difference to them.
func (c cluster) pair(p *path) (*emu.Hardware, error) {
	c.Within, c.Between, c.Processors, c.CoresPerNode = p, nil, 2, 2
	file, err := c.render()
	if err != nil {
		return nil, err
	}
	m, err := Decode(file)
	if err != nil {
		return nil, fmt.Errorf("the measurements make no machine (%s); stop other programs and calibrate again", err.Error())
	}
	return m.Hardware(2)
}
