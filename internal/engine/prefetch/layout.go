package prefetch

import "unsafe"

const lineSize = 64

// AppendNew appends n new values that lie on as few cache lines as can be, so that one hint fetches more of each.
// Go aligns an object of up to 512 bytes to its size class, and puts a header of 8 bytes before a larger one.
func AppendNew[T any](values []*T, n int) []*T {
	if unsafe.Sizeof(padded[T, [8]byte]{})%lineSize == 0 {
		return appendPadded[T, [8]byte](values, n)
	}
	return appendPadded[T, struct{}](values, n)
}

type padded[T, Pad any] struct {
	_     Pad
	value T
}

func appendPadded[T, Pad any](values []*T, n int) []*T {
	const withoutHeader = 512
	together := n
	if size := int(unsafe.Sizeof(padded[T, Pad]{})); size > 0 && size%lineSize == 0 {
		together = max(withoutHeader/size, 1)
	}
	for ; n > 0; n -= together {
		block := make([]padded[T, Pad], min(n, together))
		for i := range block {
			values = append(values, &block[i].value)
		}
	}
	return values
}

// SecondLine returns a byte on the second line of a value that is not nil. The address of a field
// would not do for a hint: Go checks for nil by loading from the value, which waits for it.
func SecondLine[T any](value *T) *byte {
	return (*byte)(unsafe.Add(unsafe.Pointer(value), min(lineSize, unsafe.Sizeof(*value)-1)))
}
