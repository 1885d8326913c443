package model

import (
	"slices"

	"github.com/twemu/twemu/sim"
)

type contact struct {
	person    sim.LP
	closeness float32 // scales the rate of transmission
}

// contactNetwork returns each person's contacts in a scale-free network. It grows
// by preferential attachment: each newcomer meets so many earlier people, and picks
// them in proportion to the contacts that they have.
func contactNetwork(people, meetings int) [][]contact {
	random := sim.NewStream(1) // the same network in every run

	// People join in random order, or all the hubs would be on the first processor.
	order := make([]sim.LP, people)
	for i := range order {
		j := random.IntN(i + 1)
		order[i] = order[j]
		order[j] = sim.LP(i)
	}

	// pairs lists both people of every contact, so a uniform draw from it favours hubs.
	pairs := append(make([]sim.LP, 0, 2*people*meetings), order[0], order[1])
	for i := 2; i < people; i++ {
		earlier := len(pairs)
		for len(pairs) < earlier+2*min(i, meetings) {
			if other := pairs[random.IntN(earlier)]; !slices.Contains(pairs[earlier:], other) {
				pairs = append(pairs, order[i], other)
			}
		}
	}

	degrees, contacts := make([]int, people), make([][]contact, people)
	for _, person := range pairs {
		degrees[person]++
	}
	for person, degree := range degrees {
		contacts[person] = make([]contact, 0, degree)
	}
	for pair := range slices.Chunk(pairs, 2) {
		a, b, closeness := pair[0], pair[1], float32(random.Uniform(0.1, 1))
		contacts[a] = append(contacts[a], contact{b, closeness})
		contacts[b] = append(contacts[b], contact{a, closeness})
	}
	return contacts
}
