// Package packed stores long columns of small numbers, and sorted word lists, in a model's body.
// Each is compressed alone, since like values compress best together.
package packed

import (
	"encoding/binary"
	"math"
	"sort"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/trellis-nlp/trellis/internal/modelfile"
)

// mostGrowth bounds what a column may unpack to, in proportion to its stored size, so that a
// damaged file cannot ask for all of memory. A column that would pack tighter is padded.
const mostGrowth = 256

func encoderAt(level zstd.EncoderLevel) func() *zstd.Encoder {
	return sync.OnceValue(func() *zstd.Encoder {
		e, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(level), zstd.WithEncoderConcurrency(1), zstd.WithEncoderCRC(false)) // fails only for invalid options
		return e
	})
}

var (
	thorough, quick = encoderAt(zstd.SpeedBestCompression), encoderAt(zstd.SpeedFastest)

	decoder = sync.OnceValue(func() *zstd.Decoder {
		d, _ := zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true)) // as above
		return d
	})
)

// WriteBytes writes data compressed.
func WriteBytes(w *modelfile.Writer, data []byte) { writeBytes(w, data, thorough()) }

// WriteBytesQuickly is WriteBytes for data that someone is waiting for.
func WriteBytesQuickly(w *modelfile.Writer, data []byte) { writeBytes(w, data, quick()) }

func writeBytes(w *modelfile.Writer, data []byte, encoder *zstd.Encoder) {
	small := encoder.EncodeAll(data, nil)
	w.Int(len(data))
	w.Blob(small)
	w.Blob(make([]byte, max(0, len(data)/mostGrowth-len(small))))
}

// ReadBytes reads what WriteBytes wrote.
func ReadBytes(r *modelfile.Reader) []byte {
	size, small, padding := r.Int(), r.Blob(), r.Blob()
	if size < 0 || size/mostGrowth > len(small)+len(padding) {
		r.Failf("a column of %d bytes does not fit in it", size)
		return nil
	}
	data, err := decoder().DecodeAll(small, make([]byte, 0, size))
	if err != nil || len(data) != size {
		r.Failf("a column cannot be unpacked")
		return nil
	}
	return data
}

// WriteInts writes a column as planes: the lowest byte of every value, then the next, and so on.
func WriteInts[T ~int32](w *modelfile.Writer, values []T) {
	var all uint32
	for _, v := range values {
		all |= zigzag(int32(v))
	}
	planes := 1
	for planes < 4 && all>>(8*planes) != 0 {
		planes++
	}
	w.Int(planes)
	plane := make([]byte, len(values))
	for p := range planes {
		for i, v := range values {
			plane[i] = byte(zigzag(int32(v)) >> (8 * p))
		}
		WriteBytes(w, plane)
	}
}

func zigzag(v int32) uint32 { return uint32(v<<1) ^ uint32(v>>31) }

// ReadInts reads what WriteInts wrote.
func ReadInts[T ~int32](r *modelfile.Reader) []T {
	planes := r.Int()
	if planes < 1 || planes > 4 {
		r.Failf("a column has numbers of %d bytes", planes)
		return nil
	}
	var values []T
	for p := range planes {
		plane := ReadBytes(r)
		if p == 0 {
			values = make([]T, len(plane))
		}
		if len(plane) != len(values) {
			r.Failf("the planes of a column differ in length")
			return nil
		}
		for i, b := range plane {
			values[i] |= T(b) << (8 * p)
		}
	}
	for i, v := range values {
		values[i] = T(uint32(v)>>1) ^ -(v & 1)
	}
	return values
}

// ReadBelow reads a column that must have n values, each from 0 up to, but not including, limit.
func ReadBelow[T ~int32](r *modelfile.Reader, n, limit int) []T {
	values := ReadInts[T](r)
	if len(values) != n || !within(values, limit) {
		r.Failf("a column is of the wrong length, or out of range")
		return nil
	}
	return values
}

func within[T ~int32](values []T, limit int) bool {
	for _, v := range values {
		if v < 0 || int(v) >= limit {
			return false
		}
	}
	return true
}

// Words is a sorted list of strings, held as one. The zero value is empty.
type Words struct {
	text string
	ends []int32
}

// NewWords returns the list of the sorted, distinct strings.
func NewWords(sorted []string) Words {
	var text []byte
	ends := make([]int32, len(sorted))
	for i, word := range sorted {
		text = append(text, word...)
		ends[i] = int32(len(text))
	}
	return Words{string(text), ends}
}

// Len returns the number of words.
func (ws Words) Len() int { return len(ws.ends) }

// At returns word i.
func (ws Words) At(i int) string {
	if i == 0 {
		return ws.text[:ws.ends[0]]
	}
	return ws.text[ws.ends[i-1]:ws.ends[i]]
}

// Find returns the place of word, or the place where it would stand.
func (ws Words) Find(word string) (int, bool) {
	i := sort.Search(ws.Len(), func(i int) bool { return ws.At(i) >= word })
	return i, i < ws.Len() && ws.At(i) == word
}

// Write writes each word as the length that it shares with the one before, and the rest.
func (ws Words) Write(w *modelfile.Writer) {
	shared := make([]byte, ws.Len())
	var rests []byte
	last := ""
	for i := range shared {
		word, n := ws.At(i), 0
		for n < min(len(word), len(last), math.MaxUint8) && word[n] == last[n] {
			n++
		}
		shared[i], last = byte(n), word
		rests = append(binary.AppendUvarint(rests, uint64(len(word)-n)), word[n:]...)
	}
	WriteBytes(w, shared)
	WriteBytes(w, rests)
}

// ReadWords reads what Words.Write wrote.
func ReadWords(r *modelfile.Reader) Words {
	shared, rests := ReadBytes(r), ReadBytes(r)
	text := make([]byte, 0, 2*len(rests))
	ends := make([]int32, len(shared))
	start := 0
	for i, n := range shared {
		length, size := binary.Uvarint(rests)
		if size <= 0 || length > uint64(len(rests)-size) || start+int(n) > len(text) || len(text)+int(length) > math.MaxInt32-math.MaxUint8 {
			r.Failf("a word list is cut short")
			return Words{}
		}
		next := len(text)
		text = append(append(text, text[start:start+int(n)]...), rests[size:size+int(length)]...)
		start, rests, ends[i] = next, rests[size+int(length):], int32(len(text))
	}
	return Words{string(text), ends}
}
