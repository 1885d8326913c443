package graphfile

import (
	"errors"
	"strings"
	"sync"

	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
)

type reader struct {
	*Graph
	file                 *conf.Section
	nodeNames, typeNames names
	stageOf              map[stageKey]int32
	firstEvents          int64
}

// Read checks the graph that a file describes.
func Read(file *conf.Section) (*Graph, error) {
	if err := file.CheckFormat(Format); err != nil {
		return nil, err
	}
	if !file.Has("nodes") && (file.Has("workload") || file.Has("machine") || file.Has("kind")) {
		return nil, file.Errorf("", "has no nodes, so it is not a graph; give an experiment without --workload, and a machine with --machine")
	}
	var keys fileKeys
	if err := file.Decode(&keys); err != nil {
		return nil, err
	}
	r := &reader{
		Graph: &Graph{Description: keys.Description, End: keys.End, Defaults: keys.Settings},
		file:  file, nodeNames: names{kind: "node"}, typeNames: names{kind: "type"}, stageOf: map[stageKey]int32{},
	}
	for _, step := range []func() error{
		func() error { return r.readTypes(keys.Types) },
		func() error { return r.readNodes(keys.Nodes) },
		func() error { return each(keys.Arcs, r.readArc) },
		func() error { return each(keys.First, r.readFirst) },
		r.connectStages, r.refuseTimelessCycle,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if r.firstEvents == 0 {
		return nil, file.Errorf("first", "there are no first events, so nothing would happen; give some entry a count of 1 or more")
	}
	r.ranks = sync.OnceValue(r.rankLPs)
	return r.Graph, nil
}

func each[T any](items []T, read func(T) error) error {
	for _, item := range items {
		if err := read(item); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readTypes(types []string) error {
	if len(types) > mostTypes {
		return r.file.Errorf("types", "there are %d, and the limit is %d; use fewer", len(types), mostTypes)
	}
	for _, name := range types {
		if isDistributionKey(name) {
			return r.file.Errorf("types", "%s is a key of a distribution, which would make a node's work ambiguous; rename the type", input.Quote(name))
		}
		if err := r.typeNames.add(name); err != nil {
			return r.file.Errorf("types", "%v", err)
		}
	}
	r.types = r.typeNames.list
	return nil
}

// readNodes takes a section of nodes, or a list of bare names.
func (r *reader) readNodes(nodes conf.Value) error {
	section, ok := nodes.Section()
	if !ok {
		return each(nodes.List(), func(v conf.Value) error {
			name, ok := v.Scalar()
			if !ok {
				return v.Errorf(`must be a name; to say more of nodes, write lines of "NAME: {count: 4}" without dashes`)
			}
			return r.addNode(name, v, nodeKeys{Count: 1})
		})
	}
	var values map[string]conf.Value
	if err := section.Decode(&values); err != nil {
		return err
	}
	return each(section.Keys(), func(name string) error {
		v, keys := values[name], nodeKeys{Count: 1}
		settings, ok := v.Section()
		if !ok { // a bare count
			settings = conf.New("")
			if err := settings.SetValue("count", v); err != nil {
				return err
			}
		}
		if err := settings.Decode(&keys); err != nil {
			if bad, isBad := errors.AsType[*conf.Error](err); isBad && !ok {
				return v.Errorf("%s (a node is a count, or a section such as {count: 4, work: 30us})", bad.Problem)
			}
			return err
		}
		return r.addNode(name, v, keys)
	})
}

func (r *reader) addNode(name string, where conf.Value, keys nodeKeys) (err error) {
	n := &node{name: strings.TrimSpace(name), first: sim.LP(r.lps), count: keys.Count, width: keys.Width, state: keys.State, payload: keys.Payload}
	if err := r.nodeNames.add(name); err != nil {
		return where.Errorf("%v", err)
	}
	if n.width > 0 && n.count%n.width != 0 {
		return where.Errorf("%d members do not make whole rows of %d; make count a multiple of width", n.count, n.width)
	}
	if r.lps += n.count; r.lps > kernel.MostLPs {
		return where.Errorf("this makes %d LPs in all, and the limit is %d; lower the counts", r.lps, kernel.MostLPs)
	}
	r.nodes = append(r.nodes, n)
	if keys.Work != nil {
		n.work, err = r.readWorkByType(*keys.Work)
	}
	return err
}

func (r *reader) readFirst(s *conf.Section) error {
	keys := firstKeys{Count: 1}
	if err := s.Decode(&keys); err != nil {
		return err
	}
	n, err := r.node(s, "node", keys.Node)
	if err != nil {
		return err
	}
	eventType, err := r.eventType(s, "type", keys.Type)
	if err != nil {
		return err
	}
	if eventType == anyType && len(r.types) > 1 {
		return s.Errorf("type", "is missing; add one of %s", r.typeNames.some())
	}
	if r.firstEvents += int64(keys.Count) * int64(n.count); r.firstEvents > eventq.MostEvents {
		return s.Errorf("count", "this makes %d first events in all, and the limit is %d; the count is for each member of the node, so lower it", r.firstEvents, eventq.MostEvents)
	}
	src := source{stage: r.stage(n, max(eventType, 0)), count: keys.Count}
	if keys.Every != nil {
		if src.at, err = readDistribution(*keys.Every, readTime); err != nil {
			return err
		}
		if src.every = new(src.at); r.isTimeless(src.at) {
			return s.Errorf("every", "is too short to change the clock, so simulated time would never advance; give a longer interval")
		}
	}
	if src.every != nil && r.End == sim.Forever && src.count > 0 {
		return s.Errorf("every", "recurs for ever, and the graph has no end; give it an end time")
	}
	if keys.At != nil {
		src.at, err = readDistribution(*keys.At, readTime)
	}
	n.sources, r.sources = append(n.sources, int32(len(r.sources))), append(r.sources, src)
	return err
}
