package tw

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Settings choose a variant of Time Warp. Any may be combined with any other,
// and none changes a model's results.
type Settings struct {
	Cancellation string `key:"cancellation" enum:"aggressive,lazy" doc:"cancel an undone event's messages at once, or only if it does not send them again"`
	Saving       string `key:"saving" enum:"copy,periodic,incremental,reverse" doc:"copy the state before every event, before some, log the table words that change, or be charged as reverse computation"`
	Interval     int    `key:"interval" min:"1" max:"1000000" doc:"saving periodic: events between checkpoints"`
	Unit         string `key:"unit" enum:"lp,processor" doc:"what is saved and rolled back as one"`

	Optimism  string                       `key:"optimism" enum:"none,memory,window,eta,reta" doc:"what holds a processor back: nothing, an adaptive event limit, a moving window, or elastic time"`
	Lead      units.OrAuto[sim.Time]       `key:"lead" doc:"optimism window: how far beyond GVT events may run"`
	Scale     units.OrAuto[units.Duration] `key:"scale" max:"1h" doc:"optimism eta and reta: the wait per unit of simulated time ahead"`
	Broadcast bool                         `key:"broadcast" doc:"optimism eta and reta: report progress to all processors, not only those that use it"`
	Barrier   sim.Time                     `key:"barrier" doc:"no event runs past a multiple of this until all before it have committed; 0 for none"`

	Scheduler string                 `key:"scheduler" doc:"which LP runs next: ltf (lowest timestamp), llvtf (lowest clock), wgs (least grain within a window), ac (most useful work), so (earliest predicted message), p (least likely to be undone) or sb (behind all its predecessors)"`
	Window    units.OrAuto[sim.Time] `key:"window" doc:"scheduler wgs: how far beyond the earliest event it looks"`
	Grain     string                 `key:"grain" enum:"known,learned" doc:"scheduler wgs: take event grain from the model and its measured costs where they say, or always learn it"`
	Guard     bool                   `key:"guard" doc:"schedulers other than ltf: the event that holds GVT back always goes first"`

	Queue     string            `key:"queue" enum:"calendar,skew,splay,heap,list,splay_on_insert" doc:"the pending-event set"`
	Queues    string            `key:"queues" enum:"processor,lp" doc:"scheduler ltf: one such set for each processor, or one for each LP as under other schedulers"`
	Batch     units.OrAuto[int] `key:"batch" min:"1" max:"1000000" doc:"events handled between looks at the mail"`
	GVT       string            `key:"gvt" enum:"auto,ring,tree,blocking" doc:"the circuit of GVT tokens, where auto is GTW's flag on shared memory; or reductions at which all processors stop"`
	GVTPeriod units.OrAuto[int] `key:"gvt_period" min:"1" max:"1000000" doc:"events after which a processor asks for GVT"`

	Transport  string            `key:"transport" enum:"auto,direct,messages" doc:"on shared memory: hand buffers over and cancel them directly, or copy messages and send anti-messages"`
	Buffers    units.OrAuto[int] `key:"buffers" min:"1" max:"1000000000" doc:"event buffers per processor; auto makes as many as are needed"`
	Pools      string            `key:"pools" enum:"sender,receiver" doc:"on shared memory, whose free list a message's buffer comes from"`
	Allocator  string            `key:"allocator" enum:"pool,malloc" doc:"reuse buffers, or allocate and free each one"`
	BlockBelow float64           `key:"block_below" max:"1" doc:"on shared memory, pause if fossil collection leaves less than this share of buffers free"`
	ResumeAt   float64           `key:"resume_at" max:"1" doc:"and ask for GVT again when it would free about this share"`

	MaxUncommitted *int         `key:"max_uncommitted" min:"8" max:"1000000000" doc:"the most uncommitted events on one processor; by default 1024, or buffers if that is more"`
	Memory         *units.Bytes `key:"memory" min:"1KiB" max:"1024GiB" doc:"the most saved state on one node; by default 512MiB"`

	NKP             *int      `key:"nkp" min:"1" max:"16777216" doc:"unit lp: groups of LPs on each processor that roll back as one; by default each LP is its own"`
	ReverseShare    *float64  `key:"reverse_share" max:"100" doc:"saving reverse: what undoing an event takes, as a share of its handler's time; by default 0.5"`
	GVTInterval     *int      `key:"gvt_interval" min:"1" max:"1000000" doc:"gvt blocking: batches between two rounds; by default 16"`
	MaxOptLookahead *sim.Time `key:"max_opt_lookahead" above:"0" doc:"gvt blocking: a processor whose next event is this far beyond GVT goes to the next round at once; by default no limit"`
	Stragglers      *string   `key:"stragglers" enum:"at_once,next_batch" doc:"whether stragglers and anti-messages roll back as they come, or together after each look at the mail; by default at_once"`
}

// Defaults returns the settings that apply where none is given.
func Defaults() Settings {
	return Settings{
		Cancellation: "aggressive", Saving: "copy", Interval: 8, Unit: "lp",
		Optimism: "none", Lead: auto[sim.Time](), Scale: auto[units.Duration](),
		Scheduler: "ltf", Window: auto[sim.Time](), Grain: "known",
		Queue: "calendar", Queues: "processor", Batch: auto[int](), GVT: "auto", GVTPeriod: auto[int](),
		Buffers: auto[int](), Transport: "auto", Pools: "sender", Allocator: "pool", BlockBelow: 0.1, ResumeAt: 0.25,
	}
}

func auto[T any]() units.OrAuto[T] { return units.OrAuto[T]{Auto: true} }

// Validate reports settings that cannot be used.
func (s *Settings) Validate(fail func(key, problem string)) {
	s.Scheduler = strings.ToLower(strings.TrimSpace(s.Scheduler))
	if names := schedulerNames(); schedulerNamed(s.Scheduler) == nil && s.Scheduler != "ltf" && !isRanking(s.Scheduler) {
		fail("scheduler", fmt.Sprintf("there is no scheduler %q; use one of %s", s.Scheduler, strings.Join(names, ", ")))
	}
}

// Applies reports whether a key has any effect, given the other settings.
func (s *Settings) Applies(key string) bool {
	switch key {
	case "interval":
		return s.Saving == "periodic"
	case "reverse_share":
		return s.Saving == "reverse"
	case "nkp":
		return s.Unit == "lp"
	case "gvt_interval", "max_opt_lookahead":
		return s.GVT == "blocking"
	case "gvt_period":
		return s.GVT != "blocking"
	case "lead":
		return s.Optimism == "window"
	case "scale", "broadcast":
		return s.elastic()
	case "window":
		return s.windowSchedules() || s.Optimism == "window" && s.Lead.Auto
	case "grain":
		return s.windowSchedules()
	case "queues":
		return s.Scheduler == "ltf"
	case "guard":
		return s.Scheduler != "ltf"
	}
	return true
}

// lpsPerUnit returns how many of a processor's LPs, in order, roll back as one. The last unit may have fewer.
func (s *Settings) lpsPerUnit(lps int) int {
	switch {
	case s.Unit == "processor":
		return max(lps, 1)
	case s.NKP != nil:
		return max((lps+*s.NKP-1) / *s.NKP, 1)
	}
	return 1
}

func (s *Settings) gvtInterval() int { return *cmp.Or(s.GVTInterval, new(16)) }

func (s *Settings) elastic() bool { return s.Optimism == "eta" || s.Optimism == "reta" }

func (s *Settings) windowSchedules() bool {
	return s.Scheduler != "ltf" && s.Scheduler != "llvtf" && !isRanking(s.Scheduler)
}

// lead returns the width of the moving window. Where no scheduler uses the
// setting "window", that names this one too.
func (s *Settings) lead() units.OrAuto[sim.Time] {
	if s.Lead.Auto && !s.windowSchedules() {
		return s.Window
	}
	return s.Lead
}

func (s *Settings) selfTuning() bool {
	return s.windowSchedules() && s.Window.Auto || s.elastic() && s.Scale.Auto || s.Optimism == "window" && s.lead().Auto
}
