package logic

import "github.com/twemu/twemu/sim"

type gateKind uint8

const (
	and gateKind = iota
	or
	xor
	driver
	checker
)

var delays = [...]sim.Time{and: 1, or: 1, xor: 2, driver: 1, checker: 0}

// netlist lists the gates, each after those that feed it. All levels are low at
// first, which is consistent because no gate inverts.
type netlist []gate

type gate struct {
	kind    gateKind
	checker sim.LP   // of a driver
	settled sim.Time // the longest path from the clock to the output
	fanout  []wire
}

// wire leads from a bit of one gate's output to a pin of another.
type wire struct {
	to       sim.LP
	bit, pin uint8
}

// net is a bit of a gate's output.
type net struct {
	gate sim.LP
	bit  uint8
}

// ground is always low.
var ground = net{gate: -1}

func (g *gate) function(pins uint64) uint64 {
	switch a, b := pins&1, pins>>1; g.kind {
	case and:
		return a & b
	case or:
		return a | b
	default:
		return a ^ b
	}
}

func (n *netlist) add(kind gateKind, inputs ...net) net {
	id, latest := sim.LP(len(*n)), sim.Time(0)
	for pin, input := range inputs {
		if input != ground {
			source := &(*n)[input.gate]
			source.fanout = append(source.fanout, wire{id, input.bit, uint8(pin)})
			latest = max(latest, source.settled)
		}
	}
	*n = append(*n, gate{kind: kind, settled: latest + delays[kind]})
	return net{gate: id}
}

func (n *netlist) fullAdder(a, b, carryIn net) (sum, carry net) {
	half := n.add(xor, a, b)
	return n.add(xor, half, carryIn), n.add(or, n.add(and, a, b), n.add(and, half, carryIn))
}

// multiplier adds a driver, a row of ripple-carry adders for each bit of the
// second operand, and a checker.
func (n *netlist) multiplier(bits int) {
	operands := n.add(driver).gate
	product := make([]net, 2*bits)
	for i := range product {
		product[i] = ground
	}
	for row := range bits {
		carry := ground
		for column := range bits {
			partial := n.add(and, net{operands, uint8(column)}, net{operands, uint8(bits + row)})
			product[row+column], carry = n.fullAdder(product[row+column], partial, carry)
		}
		product[row+bits] = carry
	}
	last := n.add(checker, product...).gate
	(*n)[operands].checker = last
}
