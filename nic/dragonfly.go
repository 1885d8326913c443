package nic

// Dragonfly is groups that are all joined to each other. A group is a grid of routers: those of a
// chassis are all joined, and so are those at the same place in each chassis.
type Dragonfly struct {
	Nodes         int `key:"nodes" min:"1" max:"4096" doc:"nodes at one router"`
	Routers       int `key:"routers" min:"1" max:"4096" doc:"routers in a chassis"`
	Chassis       int `key:"chassis" min:"1" max:"4096" doc:"chassis in a group; 1 if all its routers are joined"`
	RouterCables  int `key:"router_cables" min:"1" max:"4096" doc:"cables between two routers of a chassis"`
	ChassisCables int `key:"chassis_cables" min:"1" max:"4096" doc:"cables between two routers at the same place in different chassis"`
	GroupCables   int `key:"group_cables" min:"1" max:"4096" doc:"cables between two groups"`
}

// dragonfly routes adaptively: where the shortest way is busy, by way of another router or group.
type dragonfly struct {
	Dragonfly
	perGroup, groups int
}

func newDragonfly(d Dragonfly, nodes int) *dragonfly {
	perGroup := d.Routers * d.Chassis
	return &dragonfly{d, perGroup, (nodes-1)/(d.Nodes*perGroup) + 1}
}

func (*dragonfly) attempts() int           { return 3 }
func (d *dragonfly) switchOf(node int) int { return node / d.Nodes }

func (d *dragonfly) route(path []cable, from, to, attempt int, draw uint32) []cable {
	here, goal, lane, other := d.switchOf(from), d.switchOf(to), int(draw>>16), int(draw&0xffff)
	switch group := here / d.perGroup; {
	case attempt == 0 || here == goal:
	case group == goal/d.perGroup:
		via := group*d.perGroup + other%d.perGroup
		path, here = d.within(path, here, via, lane), via
	default:
		path, here = d.toGroup(path, here, other%d.groups, lane)
	}
	path, here = d.toGroup(path, here, goal/d.perGroup, lane)
	return d.within(path, here, goal, lane)
}

// toGroup also returns the router at which the way enters that group. The cables between groups are spread over the routers.
func (d *dragonfly) toGroup(path []cable, here, group, lane int) (_ []cable, entry int) {
	own, number := here/d.perGroup, lane%d.GroupCables
	if own == group {
		return path, here
	}
	exit, entry := own*d.perGroup+(group*d.GroupCables+number)%d.perGroup, group*d.perGroup+(own*d.GroupCables+number)%d.perGroup
	return append(d.within(path, here, exit, lane), cable{from: int32(exit), to: int32(entry), lane: int32(number)}), entry
}

func (d *dragonfly) within(path []cable, here, goal, lane int) []cable {
	corner := here - here%d.Routers + goal%d.Routers
	if corner != here {
		path = append(path, cable{from: int32(here), to: int32(corner), lane: int32(lane % d.RouterCables)})
	}
	if corner != goal {
		path = append(path, cable{from: int32(corner), to: int32(goal), lane: int32(lane % d.ChassisCables)})
	}
	return path
}
