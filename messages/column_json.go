package messages

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

// jsonValue is JSON in memory and msgpack on the wire. Keys keep their order.
type jsonValue []byte

func readJSON(v *View, name string) ([]json.RawMessage, error) {
	var c column[[]jsonValue]
	if err := readLayer(v, name, &c); err != nil {
		return nil, err
	}
	values := make([]json.RawMessage, len(c.Values))
	if len(c.Labels) > 0 {
		labels, err := readStrings(v, name)
		for i, label := range labels {
			values[i] = appendJSONString(nil, label)
		}
		return values, err
	}
	for i, value := range c.Values {
		if values[i] = json.RawMessage(value); value == nil {
			values[i] = json.RawMessage("null")
		}
	}
	return values, nil
}

func writeJSON(v *View, name string, unit Unit, values []json.RawMessage) error {
	c := column[[]jsonValue]{Unit: unit, Values: make([]jsonValue, len(values))}
	for i, value := range values {
		c.Values[i] = jsonValue(value)
	}
	return writeLayer(v, name, c, len(values))
}

func appendJSONString(out []byte, s string) []byte {
	buf := bytes.NewBuffer(out)
	e := json.NewEncoder(buf)
	e.SetEscapeHTML(false)
	_ = e.Encode(s) // a string always encodes
	return bytes.TrimSuffix(buf.Bytes(), []byte("\n"))
}

func (j *jsonValue) DecodeMsgpack(d *msgpack.Decoder) (err error) {
	*j, err = appendJSON(nil, d)
	return err
}

func appendJSON(out []byte, d *msgpack.Decoder) ([]byte, error) {
	code, err := d.PeekCode()
	if err != nil {
		return nil, err
	}
	isMap := msgpcode.IsFixedMap(code) || code == msgpcode.Map16 || code == msgpcode.Map32
	isArray := msgpcode.IsFixedArray(code) || code == msgpcode.Array16 || code == msgpcode.Array32
	if !isMap && !isArray {
		return appendJSONScalar(out, d)
	}
	brackets, count := "[]", d.DecodeArrayLen
	if isMap {
		brackets, count = "{}", d.DecodeMapLen
	}
	n, err := count()
	out = append(out, brackets[0])
	for i := 0; i < n && err == nil; i++ {
		if i > 0 {
			out = append(out, ',')
		}
		if isMap {
			key, err := d.DecodeString()
			if err != nil {
				return nil, err
			}
			out = append(appendJSONString(out, key), ':')
		}
		out, err = appendJSON(out, d)
	}
	return append(out, brackets[1]), err
}

func appendJSONScalar(out []byte, d *msgpack.Decoder) ([]byte, error) {
	scalar, err := d.DecodeInterface()
	if err != nil {
		return nil, err
	}
	if s, ok := scalar.(string); ok {
		return appendJSONString(out, s), nil
	}
	text, err := json.Marshal(scalar)
	if err != nil {
		text = []byte("null") // JSON has no NaN or infinity
	}
	return append(out, text...), nil
}

func (j jsonValue) EncodeMsgpack(e *msgpack.Encoder) error {
	if !json.Valid(j) {
		return errors.New("a value is not JSON")
	}
	const depthOfColumn = 2
	return encodeJSON(e, bytes.TrimSpace(j), depthOfColumn)
}

func encodeJSON(e *msgpack.Encoder, value []byte, depth int) error {
	switch value[0] {
	case '[', '{':
		if depth >= maxDepth {
			return fmt.Errorf("a value is nested more than %d deep", maxDepth)
		}
		return encodeJSONContainer(e, value, depth+1)
	case '"':
		var s string
		return errors.Join(json.Unmarshal(value, &s), e.EncodeString(s))
	case 'n':
		return e.EncodeNil()
	case 't', 'f':
		return e.EncodeBool(value[0] == 't')
	}
	if n, err := strconv.ParseInt(string(value), 10, 64); err == nil {
		return e.EncodeInt(n)
	}
	x, _ := strconv.ParseFloat(string(value), 64)
	if math.IsInf(x, 0) {
		return errors.New("a number is out of range")
	}
	return e.EncodeFloat64(x)
}

func encodeJSONContainer(e *msgpack.Encoder, value []byte, depth int) error {
	d := json.NewDecoder(bytes.NewReader(value))
	isMap := value[0] == '{'
	var keys []string
	var items []json.RawMessage
	_, err := d.Token()
	for err == nil && d.More() {
		if isMap {
			key, _ := d.Token() // the value is known to be valid
			keys = append(keys, fmt.Sprint(key))
		}
		items = append(items, nil)
		err = d.Decode(&items[len(items)-1])
	}
	header := e.EncodeArrayLen
	if isMap {
		header = e.EncodeMapLen
	}
	err = errors.Join(err, header(len(items)))
	for i := 0; i < len(items) && err == nil; i++ {
		if isMap {
			err = e.EncodeString(keys[i])
		}
		err = errors.Join(err, encodeJSON(e, items[i], depth))
	}
	return err
}
