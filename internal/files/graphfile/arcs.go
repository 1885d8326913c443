package graphfile

import (
	"cmp"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
)

func (r *reader) readArc(s *conf.Section) error {
	keys := arcKeys{Weight: 1, Topology: "uniform"}
	if err := s.Decode(&keys); err != nil {
		return err
	}
	if keys.Always && s.Has("weight") {
		return s.Errorf("weight", "an arc that is always taken has no weight; remove one of the two")
	}
	from, fromErr := r.node(s, "from", keys.From)
	to, toErr := r.node(s, "to", keys.To)
	accepts, typeErr := r.eventType(s, "type", keys.Type)
	yields, becomesErr := r.eventType(s, "becomes", keys.Becomes)
	delay, delayErr := readDistribution(keys.Delay, readTime)
	copies, copiesErr := readCopies(keys.Copies)
	if err := cmp.Or(fromErr, toErr, typeErr, becomesErr, delayErr, copiesErr); err != nil {
		return err
	}
	topology, err := newTopology(keys.Topology, from, to)
	if err != nil {
		return s.Errorf("topology", "%v", err)
	}
	from.arcs = append(from.arcs, &arc{
		to: to, accepts: accepts, yields: yields, weight: keys.Weight, always: keys.Always,
		copies: copies, delay: delay, topology: topology, errorf: s.Errorf,
	})
	return nil
}

func readCopies(v *conf.Value) (int, error) {
	if v == nil {
		return 1, nil
	}
	if fold(v.String()) == "all" {
		return everyNeighbour, nil
	}
	n, err := input.Integer(v.String())
	if err != nil || !n.IsInt64() || n.Sign() < 0 || n.Int64() > mostCopies {
		return 0, v.Errorf("must be a whole number from 0 to %d, or all, not %s", mostCopies, input.Quote(v.String()))
	}
	return int(n.Int64()), nil
}

type stageKey struct {
	node      *node
	eventType int
}

// stage returns the number of a stage, which it adds if it is new.
func (r *reader) stage(n *node, eventType int) int32 {
	number, known := r.stageOf[stageKey{n, eventType}]
	if !known {
		number = int32(len(r.stages))
		r.stageOf[stageKey{n, eventType}] = number
		r.stages = append(r.stages, stage{node: n, eventType: eventType, work: cmp.Or(n.work[eventType], n.work[anyType])})
	}
	return number
}

// connectStages follows the arcs from the first events to all that they can reach.
func (r *reader) connectStages() error {
	for i, steps := 0, 0; i < len(r.stages); i++ {
		s, total := r.stages[i], 0.0
		var weightless *arc
		if steps += len(s.node.arcs); steps > mostSteps {
			return r.file.Errorf("arcs", "counted once for each type that reaches their node, they pass the limit of %d; use counts and topologies in place of single nodes", mostSteps)
		}
		for _, a := range s.node.arcs {
			yields := a.yields
			if yields == anyType {
				yields = s.eventType
			}
			switch {
			case a.accepts != anyType && a.accepts != s.eventType:
			case a.always:
				s.always = append(s.always, step{arc: a, next: r.stage(a.to, yields)})
			case a.weight == 0:
				weightless = cmp.Or(weightless, a)
			default:
				total += a.weight
				s.choices = append(s.choices, step{a, r.stage(a.to, yields), total})
			}
		}
		if weightless != nil && total == 0 {
			return weightless.errorf("weight", "the weights of the arcs out of %s add up to 0, so none can be chosen; give one a positive weight, or remove them to make a sink", r.describe(&s))
		}
		r.stages[i] = s
	}
	return nil
}

func (g *Graph) describe(s *stage) string {
	if len(g.types) == 0 {
		return input.Quote(s.node.name)
	}
	return input.Quote(s.node.name) + " (type " + input.Quote(g.types[s.eventType]) + ")"
}
