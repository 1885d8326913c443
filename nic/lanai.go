package nic

import "github.com/twemu/twemu/units"

// MyrinetDesign describes the path between two programs on a Myrinet.
type MyrinetDesign struct {
	Packet units.Bytes `key:"packet" min:"8B" max:"8KiB" doc:"payload of every packet; a larger message is split"`
	MFM    MFM         `key:"mfm"`
	PCI    PCI         `key:"pci"`
	LANai  LANai       `key:"lanai"`
	Switch Switch      `key:"switch"`
}

// MFM describes the host's side of the Minimal Fast Messages layer, in host cycles.
type MFM struct {
	Send    units.Cycles `key:"send" min:"1cycles" max:"10000cycles" doc:"host time to send a packet, apart from writing it to the card"`
	Receive units.Cycles `key:"receive" max:"10000cycles" doc:"host time to copy a packet out of the receive queue"`
	Poll    units.Cycles `key:"poll" max:"10000cycles" doc:"host time to look at the receive queue"`
	Header  units.Bytes  `key:"header" max:"1KiB" doc:"route, sequence number and checksum; also the size of an acknowledgement"`
	Window  int          `key:"window" min:"1" max:"1024" doc:"packets that a host may have unacknowledged before it blocks"`
}

// PCI describes the bus between host and card.
type PCI struct {
	Write     units.Duration  `key:"write" max:"1ms" doc:"time for the host to write one word of 4 bytes to the card"`
	DMAStart  units.Duration  `key:"dma_start" max:"10ms" doc:"time for the host DMA engine to get the bus and begin"`
	Bandwidth units.Bandwidth `key:"bandwidth" min:"100kB/s" max:"10TB/s" doc:"rate of a DMA transfer"`
}

// LANai describes the card's processor and its control program, in the card's cycles.
type LANai struct {
	Clock       units.Frequency `key:"clock" min:"1MHz" max:"100GHz" doc:"clock of the card's processor"`
	Send        units.Cycles    `key:"send" max:"10000cycles" doc:"to notice a packet from the host and prepare it"`
	Receive     units.Cycles    `key:"receive" max:"10000cycles" doc:"to notice a packet from the wire and check it"`
	Acknowledge units.Cycles    `key:"acknowledge" max:"10000cycles" doc:"to make an acknowledgement, and again to take one in"`
	DMAStart    units.Cycles    `key:"dma_start" max:"10000cycles" doc:"to start the send or the receive DMA engine"`
}

// packetTimes is how long one packet occupies each part on its way.
type packetTimes struct {
	hostSend, hostWrite units.Duration
	cardSend, dmaStart  units.Duration
	wire, cardReceive   units.Duration
	hostDMA             units.Duration
	hostReceive, poll   units.Duration
	cardAck, wireAck    units.Duration
}

func (d *MyrinetDesign) times(host units.Frequency) packetTimes {
	const word, doorbell = 4, 1
	card := d.LANai.Clock
	return packetTimes{
		hostSend:    host.Time(d.MFM.Send),
		hostWrite:   d.PCI.Write * units.Duration((d.Packet+word-1)/word+doorbell),
		cardSend:    card.Time(d.LANai.Send),
		dmaStart:    card.Time(d.LANai.DMAStart),
		wire:        d.Switch.Link.Time(d.Packet + d.MFM.Header),
		cardReceive: card.Time(d.LANai.Receive),
		hostDMA:     d.PCI.DMAStart + d.PCI.Bandwidth.Time(d.Packet),
		hostReceive: host.Time(d.MFM.Receive),
		poll:        host.Time(d.MFM.Poll),
		cardAck:     card.Time(d.LANai.Acknowledge),
		wireAck:     d.Switch.Link.Time(d.MFM.Header),
	}
}
