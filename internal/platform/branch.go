package platform

// Site names a branch in an engine whose direction depends on the data. On a deep
// pipeline these cost more than the steps around them, and only where the data
// are irregular, so they are charged by a predictor and not at an average.
type Site uint8

// The branches that are charged.
const (
	SiteDayEmpty Site = iota
	SiteDayLength
	SiteDayOrder
	SiteDayOver
	SiteHeapChild
	SiteHeapDepth
	SiteHeapRise
	SiteTreeSide
	SiteListEnd
	SiteRemote
	SiteSends
	SiteWindowOpen
	SiteWindowOver
	SiteWindowLowered
	numSites
)

// predictor guesses a branch from the directions of the recent ones where that
// pattern has proved reliable, and otherwise from the branch's own usual direction.
type predictor struct {
	history  uint32
	usual    [numSites]int8
	patterns [1 << patternBits]int8 // how often in a row the pattern led one way
}

const patternBits, historyBits = 13, 16

// Branch charges for a branch if the machine's predictor would get it wrong.
func (p *Proc) Branch(site Site, taken bool) {
	if p.predictor != nil {
		p.predict(site, taken)
	}
}

// Loop is Branch for the test of a loop that ran a number of turns.
func (p *Proc) Loop(site Site, turns int) {
	if p.predictor != nil {
		p.predictLoop(site, turns)
	}
}

//go:noinline
func (p *Proc) predictLoop(site Site, turns int) {
	for range min(turns, 2*historyBits) { // further turns are all alike
		p.predict(site, true)
	}
	p.predict(site, false)
}

func (p *Proc) predict(site Site, taken bool) {
	const reliable, firm = 3, 7
	b := p.predictor
	usual := &b.usual[site]
	pattern := &b.patterns[(b.history<<(32-historyBits)|uint32(site))*0x9e3779b1>>(32-patternBits)]
	guess := *usual >= 0
	if *pattern >= reliable || *pattern <= -reliable {
		guess = *pattern > 0
	}
	if guess != taken {
		p.Do(OpMispredict)
	}
	if b.history <<= 1; taken {
		b.history++
		*usual, *pattern = min(*usual+1, firm), min(max(*pattern, -1)+1, firm)
	} else {
		*usual, *pattern = max(*usual-1, -firm), max(min(*pattern, 1)-1, -firm)
	}
}
