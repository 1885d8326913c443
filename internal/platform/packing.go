package platform

// What makes messages cheap on MPI is here and in tree.go, and emulated clusters run it too.

// fullPacket is the size at which a packet of several items is sent off.
const fullPacket = 30 << 10

// Packs reports whether the items of one Send travel together. Older networks send each by itself.
func (p *Proc) Packs() bool { return p.machine.packs && !p.machine.calls.Singly || p.SharesMemory() }

// Calls says how another simulator calls its MPI, where that differs from these engines.
type Calls struct {
	// Singly says that each event is a message of its own. Reductions are then the library's, and take none of the engine's steps for mail.
	Singly bool
	// LateDelivery says that a look hands over only what had arrived at the previous one, unless a send
	// lies between them: testing that for completion takes the arrivals in.
	LateDelivery bool
}

// pollCount counts a processor's polls of the network.
type pollCount uint32

// mustPoll lets one poll, or the end of a wait, serve each kind of mail once. A loop that looks
// at several kinds then polls once a turn. Served is the poll that this mail had last.
func (p *Proc) mustPoll(served *pollCount) bool {
	must := *served == p.polls
	if must {
		p.polls++
	}
	*served = p.polls
	return must
}
