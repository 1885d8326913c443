package logic

import (
	"testing"

	"github.com/twemu/twemu/internal/study/suite/models/modeltest"
)

func TestTheMultiplierMultiplies(t *testing.T) {
	for _, s := range []Settings{{Bits: 1, Copies: 1, Clock: 1}, {Bits: 3, Copies: 3, Clock: 1}, {Bits: 12, Copies: 1, Clock: 1}} {
		if got := modeltest.Run(t, New(s), 1500).Results; got["products"] < 10 || got["wrong_products"] != 0 {
			t.Errorf("%+v: %v", s, got)
		}
	}
}

func TestTooFastAClockGivesWrongProducts(t *testing.T) {
	if got := modeltest.Run(t, New(Settings{Bits: 8, Copies: 1, Clock: 0.3}), 500).Results; got["wrong_products"] < got["products"]/2 || got["products"] == 0 {
		t.Error(got)
	}
}
