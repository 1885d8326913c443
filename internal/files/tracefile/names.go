package tracefile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/twemu/twemu/sim"
)

// roster numbers LPs as they appear. Only those with events get a number, so
// that memory and placement do not depend on how far apart their names are.
type roster[Name comparable] struct {
	numbers map[Name]sim.LP
	names   []Name
}

func (r *roster[Name]) number(name Name) sim.LP {
	lp, known := r.numbers[name]
	if !known {
		if r.numbers == nil {
			r.numbers = map[Name]sim.LP{}
		}
		lp = sim.LP(len(r.names))
		r.numbers[name], r.names = lp, append(r.names, name)
	}
	return lp
}

// renumber sorts the names, and gives each event the rank of its LP.
func (r *roster[Name]) renumber(events []traced, order func(a, b Name) int) {
	slices.SortFunc(r.names, order)
	ranks := make([]sim.LP, len(r.names))
	for rank, name := range r.names {
		ranks[r.numbers[name]] = sim.LP(rank)
	}
	for i := range events {
		events[i].lp = ranks[events[i].lp]
	}
}

// compareNames orders text with runs of digits taken as numbers: lp9 precedes lp10.
func compareNames(a, b string) int {
	for a != "" && b != "" {
		m, n := leadingDigits(a), leadingDigits(b)
		if m == 0 || n == 0 {
			m, n = 1, 1
		}
		if c := cmp.Or(cmp.Compare(m, n), strings.Compare(a[:m], b[:n])); c != 0 {
			return c
		}
		a, b = a[m:], b[n:]
	}
	return cmp.Compare(len(a), len(b))
}

func leadingDigits(text string) (n int) {
	for n < len(text) && text[n] >= '0' && text[n] <= '9' {
		n++
	}
	return n
}
