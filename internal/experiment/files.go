package experiment

import (
	"context"

	"github.com/twemu/twemu/internal/conf"
	"github.com/twemu/twemu/internal/input"
)

// openWorkload returns the workload that a section names: one of the catalog's, or a file.
func (c *Catalog) openWorkload(_ context.Context, name string, section *conf.Section) (Workload, error) {
	if workload, ok := c.Workload(name); ok {
		return workload, nil
	}
	return Workload{}, section.Errorf("name", "there is no workload %s; %s", input.Quote(name), Choices(name, c.WorkloadNames()))
}
