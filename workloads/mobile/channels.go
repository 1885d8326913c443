package mobile

import "github.com/twemu/twemu/sim"

// A cell's table holds one record for each channel. The words after these two
// stand for the power and interference figures of the call: an allocation writes
// them and a checkpoint saves them, but their computation is only stated as work.
const (
	nextFreeWord  = iota // free channels form a list, which ends at Channels
	busySinceWord        // when the channel was allocated
)

func (m *model) listChannels(table sim.Table) {
	for channel := range m.Channels {
		table.Set(channel*m.recordWords+nextFreeWord, uint64(channel+1))
	}
}

// allocate takes a free channel, if there is one.
func (m *model) allocate(c *sim.Context[Message], cell *State) (channel uint16, ok bool) {
	if int(cell.firstFree) == m.Channels {
		c.Spend(m.grains.release)
		return 0, false
	}
	// A speculative state may have released a channel twice.
	c.Spend(m.grains.allocate[min(max(int(cell.busy), 0), m.Channels-1)])
	channel, table := cell.firstFree, c.Table()
	record := int(channel) * m.recordWords
	cell.firstFree = uint16(table.Get(record + nextFreeWord))
	cell.busy++
	for word := busySinceWord; word < m.recordWords; word++ {
		table.SetFloat(record+word, float64(c.Now()))
	}
	return channel, true
}

func (m *model) release(c *sim.Context[Message], cell *State, channel uint16) {
	c.Spend(m.grains.release)
	table, record := c.Table(), int(channel)*m.recordWords
	cell.held.Observe(float64(c.Now()) - table.Float(record+busySinceWord))
	table.Set(record+nextFreeWord, uint64(cell.firstFree))
	cell.firstFree = channel
	cell.busy--
}
