package messages

import (
	"errors"
	"fmt"

	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

const (
	maxDepth = 32
	// maxEnvelopeValues bounds the values in a message outside its layers, since one byte on the
	// wire can stand for a struct of hundreds in memory.
	maxEnvelopeValues = 1 << 21
)

// ErrMalformed is wrapped by every error about bytes that are not the message or layer they should be.
var ErrMalformed = errors.New("malformed message")

// guard checks that data is exactly one msgpack value, that every length fits in the bytes that
// follow it, and that it is neither too deep nor too large. The decoder trusts lengths and
// recurses, so it sees nothing that has not passed here.
func guard(data []byte, maxValues int) error {
	var owed [maxDepth + 1]uint64 // values still to come, at each depth
	owed[0] = 1
	for depth, values := 0, 0; depth >= 0; {
		if owed[depth] == 0 {
			depth--
			continue
		}
		owed[depth]--
		if values++; values > maxValues {
			return fmt.Errorf("%w: more than %d values", ErrMalformed, maxValues)
		}
		size, children, ok := measure(data)
		if !ok || size+children > uint64(len(data)) {
			return fmt.Errorf("%w: not msgpack, or cut short", ErrMalformed)
		}
		data = data[size:]
		if children > 0 {
			if depth++; depth > maxDepth {
				return fmt.Errorf("%w: nested more than %d deep", ErrMalformed, maxDepth)
			}
			owed[depth] = children
		}
	}
	if len(data) > 0 {
		return fmt.Errorf("%w: %d bytes follow its end", ErrMalformed, len(data))
	}
	return nil
}

// measure returns the bytes that the first value takes apart from its children, and their number.
// Extension types have no use here, and are refused.
func measure(data []byte) (size, children uint64, ok bool) {
	if len(data) == 0 {
		return 0, 0, false
	}
	code := data[0]
	switch {
	case msgpcode.IsFixedNum(code), code == msgpcode.Nil, code == msgpcode.False, code == msgpcode.True:
		return 1, 0, true
	case code >= msgpcode.Uint8 && code <= msgpcode.Int64:
		return 1 + 1<<(code&3), 0, true
	case msgpcode.IsFixedString(code):
		return 1 + uint64(code&msgpcode.FixedStrMask), 0, true
	case msgpcode.IsFixedArray(code):
		return 1, uint64(code & msgpcode.FixedArrayMask), true
	case msgpcode.IsFixedMap(code):
		return 1, 2 * uint64(code&msgpcode.FixedMapMask), true
	case code == msgpcode.Float, code == msgpcode.Double:
		return 1 + 4<<(code-msgpcode.Float), 0, true
	case code >= msgpcode.Bin8 && code <= msgpcode.Bin32:
		header, n := length(data, 1<<(code-msgpcode.Bin8))
		return header + n, 0, true
	case code >= msgpcode.Str8 && code <= msgpcode.Str32:
		header, n := length(data, 1<<(code-msgpcode.Str8))
		return header + n, 0, true
	case code == msgpcode.Array16, code == msgpcode.Array32:
		header, n := length(data, 2<<(code-msgpcode.Array16))
		return header, n, true
	case code == msgpcode.Map16, code == msgpcode.Map32:
		header, n := length(data, 2<<(code-msgpcode.Map16))
		return header, 2 * n, true
	}
	return 0, 0, false
}

// length reads the big-endian number of that width after the type code.
func length(data []byte, width int) (header, n uint64) {
	for _, b := range data[1:min(1+width, len(data))] {
		n = n<<8 | uint64(b)
	}
	return uint64(1 + width), n
}
