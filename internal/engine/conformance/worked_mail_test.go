package conformance

import (
	"testing"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/units"
)

// exchange has processor 0 send items of 32 bytes to processor 1, which looks for them once, at
// a given time. It returns what sending and receiving took, and how many items were there.
func exchange(t *testing.T, file string, items int, lookAt units.Duration) (sending, receiving units.Duration, received int) {
	t.Helper()
	settings, err := machine.Open(file)
	if err != nil {
		t.Fatal(err)
	}
	described, err := machine.Decode(settings)
	if err != nil {
		t.Fatal(err)
	}
	hardware, err := described.Hardware(2)
	if err != nil {
		t.Fatal(err)
	}
	m := emu.New(hardware)
	mail := platform.NewMail(m, platform.Fixed[int](32))
	timing, err := m.Run(t.Context(), func(*platform.Proc) {}, func(p *platform.Proc) {
		if p.ID == 0 {
			mail.Send(p, 1, make([]int, items)...)
			return
		}
		p.Work(platform.Idle, units.Work{Time: lookAt})
		received = len(mail.Receive(p))
	})
	if err != nil {
		t.Fatal(err)
	}
	return timing.Spent[0][platform.Communication], timing.Spent[1][platform.Communication], received
}

func TestMailOnABusCostsALockAndAMissForEachLine(t *testing.T) {
	const (
		items      = 5 // of a line each
		invalidate = 210*ns - 10*ns
		lock       = 4*instruction + 2*300*ns // the step, and an atomic operation to take it and to release it
		// The sender fetches the lock's line, and those that it fills.
		wantSending = items*6*instruction + lock + busMiss + items*busMiss
		// The receiver polls the lock's line, takes it from the sender, and reads what that filled.
		wantReceiving = 2*instruction + busMiss + invalidate + lock + items*busMiss + items*7*instruction
	)
	sending, receiving, received := exchange(t, "testdata/bus.yaml", items, 100*us)
	if sending != wantSending || receiving != wantReceiving || received != items {
		t.Errorf("%d items took %v to send and %v to receive, want %d, %v and %v", received, sending, receiving, items, wantSending, wantReceiving)
	}
}

func TestMailOnANetworkCostsWhatLogGPSays(t *testing.T) {
	const (
		send, receive, poll = 6*ns + 30*us, 20*us + 7*ns, 2*ns + 100*ns // each with the engine's step
		firstArrival        = send + 500*us + 32*10*ns
	)
	for lookAt, want := range map[units.Duration]units.Duration{
		firstArrival - poll - 1: 0, firstArrival - poll: 1, firstArrival + send - poll: 2, units.Second: 3,
	} {
		sending, receiving, received := exchange(t, "testdata/network.yaml", 3, lookAt)
		if sending != 3*send || receiving != poll+want*receive || received != int(want) {
			t.Errorf("at %v, %d packets took %v to send and %v to receive, want %d, %v and %v", lookAt, received, sending, receiving, want, 3*send, poll+want*receive)
		}
	}
}
