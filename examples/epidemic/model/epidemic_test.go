package model

import (
	"math"
	"slices"
	"testing"

	"github.com/twemu/twemu/internal/study/suite/models/modeltest"
	"github.com/twemu/twemu/sim"
)

func TestContactsAreMutualAndSomePeopleAreHubs(t *testing.T) {
	const people, meetings = 2000, 4
	network := contactNetwork(people, meetings)
	total, most := 0, 0
	for person, contacts := range network {
		total, most = total+len(contacts), max(most, len(contacts))
		for _, c := range contacts {
			if int(c.person) == person || !slices.Contains(network[c.person], contact{sim.LP(person), c.closeness}) {
				t.Fatalf("person %d has the contact %v, which is not mutual", person, c)
			}
		}
	}
	if mean := float64(total) / people; math.Abs(mean-2*meetings) > 0.1 || float64(most) < 10*mean {
		t.Errorf("people have %v contacts on average, and %d at most", mean, most)
	}
}

func TestExposuresFollowTheRateOfTransmission(t *testing.T) {
	s := Defaults()
	s.People, s.Seeded, s.Immunity = 5000, 1, 1e12
	want := float64(s.People)
	for _, contacts := range contactNetwork(s.People, s.Contacts/2) {
		for _, c := range contacts {
			// The chance that an exponential wait is shorter than a gamma period.
			want += 1 - math.Pow(1+s.Transmission*float64(c.closeness)*s.Infectious/illnessShape, -illnessShape)
		}
	}
	got := modeltest.Run(t, New(s), 100).Results
	if math.Abs(got["exposures"]/want-1) > 0.03 || got["infections"] != float64(s.People) || got["prevalence"] != 0 {
		t.Errorf("want one infection each and %.0f exposures, have %v", want, got)
	}
}

func TestWaningImmunityKeepsTheDiseaseAlive(t *testing.T) {
	s := Defaults()
	s.People = 1000
	if got := modeltest.Run(t, New(s), 200).Results; got["prevalence"] == 0 || got["infections"] < float64(s.People) {
		t.Errorf("the disease died out: %v", got)
	}
}
