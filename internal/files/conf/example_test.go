package conf_test

import (
	"fmt"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/units"
)

func Example() {
	settings := struct {
		Clock units.Frequency `key:"clock" min:"1Hz"`
		Slots int             `key:"slots" min:"1"`
	}{Slots: 13}

	section, _ := conf.Parse("ring.yaml", []byte("Clock: 40 MHz"))
	fmt.Println(section.Decode(&settings), settings)

	_ = section.Set("slots", "0", "--set")
	fmt.Println(section.Decode(&settings))
	// Output:
	// <nil> {40MHz 13}
	// --set: slots: must be at least 1, not 0
}
