package messages

import (
	"bytes"
	"fmt"

	"github.com/vmihailenco/msgpack/v5"
)

// structTag lets one set of tags name a field in both msgpack and JSON.
const structTag = "json"

// marshal gives the same bytes for the same value, so that digests can be compared.
func marshal[T any](value T, sizeHint int) ([]byte, error) {
	buf := bytes.NewBuffer(make([]byte, 0, sizeHint))
	e := msgpack.GetEncoder()
	defer msgpack.PutEncoder(e)
	e.Reset(buf)
	e.SetCustomStructTag(structTag)
	e.SetSortMapKeys(true)
	e.UseCompactInts(true)
	err := e.Encode(value)
	return buf.Bytes(), err
}

func unmarshal[T any](data []byte, into *T, maxValues int) error {
	if err := guard(data, maxValues); err != nil {
		return err
	}
	d := msgpack.GetDecoder()
	defer msgpack.PutDecoder(d)
	d.Reset(bytes.NewReader(data))
	d.SetCustomStructTag(structTag)
	d.DisableAllocLimit(true) // guard has checked every length
	if err := d.Decode(into); err != nil {
		return fmt.Errorf("%w: %w", ErrMalformed, err)
	}
	return nil
}

// ints is a list of numbers that is coded without reflection, since most of a parsed text is these.
type ints []int

func (list ints) EncodeMsgpack(e *msgpack.Encoder) error {
	err := e.EncodeArrayLen(len(list))
	for i := 0; i < len(list) && err == nil; i++ {
		err = e.EncodeInt(int64(list[i]))
	}
	return err
}

func (list *ints) DecodeMsgpack(d *msgpack.Decoder) error {
	n, err := d.DecodeArrayLen()
	*list = make(ints, max(n, 0))
	for i := 0; i < n && err == nil; i++ {
		(*list)[i], err = d.DecodeInt()
	}
	return err
}
