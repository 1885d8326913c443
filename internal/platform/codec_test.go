package platform

import (
	"reflect"
	"testing"
	"unsafe"

	"pgregory.net/rapid"
)

func TestItemsSurviveTheWire(t *testing.T) {
	type item struct {
		Kind  uint8
		Time  float64
		Names [2]string
		Data  []byte
		Flag  bool
		Times []float64
		Large [20]int32
	}
	c := newCodec(reflect.TypeFor[item]())
	rapid.Check(t, func(t *rapid.T) {
		sent, briefs := rapid.SliceOf(rapid.Make[item]()).Draw(t, "items"), rapid.Uint64().Draw(t, "briefs")
		var wire []byte
		for i := range sent {
			size, before := Size{Brief: briefs>>(i%64)&1 == 1, Payload: 1000}, len(wire)
			if wire = c.encode(wire, unsafe.Pointer(&sent[i]), size); size.Brief != (len(wire)-before < 1000) {
				t.Fatalf("an item of size %+v takes %d bytes", size, len(wire)-before)
			}
		}
		for i, want := range sent {
			var got item
			if wire = c.decode(wire, unsafe.Pointer(&got)); briefs>>(i%64)&1 == 1 {
				want = item{Kind: want.Kind, Time: want.Time}
			}
			want.Data, want.Times = append([]byte(nil), want.Data...), append([]float64(nil), want.Times...)
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("got %+v, want %+v", got, want)
			}
		}
		if len(wire) > 0 {
			t.Fatalf("%d bytes are left", len(wire))
		}
	})
}
