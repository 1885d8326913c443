package main

import (
	"context"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/twemu/twemu"
)

func run(tb testing.TB, settings string) *twemu.Result {
	ctx, cancel := context.WithTimeout(tb.Context(), 2*time.Minute)
	defer cancel()
	result, err := twemu.Run(ctx, twemu.Experiment{Set: strings.Fields(settings), NoBaseline: true})
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// benchmark reports the host time per processed event, set-up included, and the
// allocations that a run makes for each, which must tend to nothing.
func benchmark(b *testing.B, name, settings string) {
	b.Run(name, func(b *testing.B) {
		var before, after runtime.MemStats
		events, fastest := 0.0, 1e9
		runtime.ReadMemStats(&before)
		for b.Loop() {
			result := run(b, settings)
			events += float64(result.Processed)
			fastest = min(fastest, result.HostSeconds/float64(result.Processed))
		}
		runtime.ReadMemStats(&after)
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/events, "ns/event")
		b.ReportMetric(fastest*1e9, "best-ns/event")
		b.ReportMetric(float64(after.Mallocs-before.Mallocs)/events, "allocs/event")
	})
}

func BenchmarkNative(b *testing.B) {
	for _, p := range []phold{dense, sparse} {
		benchmark(b, p.name+"/seq", p.settings(sequential))
		benchmark(b, p.name+"/tw1", p.settings("machine=native procs=1"))
		benchmark(b, p.name+"/tw2", p.settings(twoThreads+"tw"))
		benchmark(b, p.name+"/cmb2", p.settings(twoThreads+"cmb"))
		benchmark(b, p.name+"/ctw2", p.settings(twoThreads+"ctw protocol.algorithm=global"))
	}
}

func BenchmarkEmulated(b *testing.B) {
	for _, machine := range historic {
		benchmark(b, "eight/"+machine, dense.settings(on(machine, 8)))
		benchmark(b, "thirtytwo/"+machine, scaled(machine, 32))
		benchmark(b, "thousand/"+machine, scaled(machine, 1024))
	}
	benchmark(b, "remote8/myrinet", dense.settings(on("myrinet", 8)+" workload.remote=1"))
	benchmark(b, "remote1024/myrinet", scaled("myrinet", 1024)+" workload.remote=1")
}
