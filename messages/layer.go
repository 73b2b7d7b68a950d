package messages

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vmihailenco/msgpack/v5"
)

// ErrNoLayer is wrapped by the error for reading a layer that a view does not have.
var ErrNoLayer = errors.New("missing layer")

// Unit says what each value of a layer belongs to. Writers place a layer that they have never
// heard of by its unit.
type Unit string

// The units of a layer.
const (
	PerWord     Unit = "word"
	PerToken    Unit = "token"
	PerSentence Unit = "sentence"
	// PerSpan values are maps whose "start" and "end" are byte offsets into the view's text.
	PerSpan Unit = "span"
	// PerView values are a list about the whole view, such as its n best readings.
	PerView Unit = "view"
)

// layer stays encoded until a stage asks for it.
type layer struct {
	name string
	data []byte
}

// layerSet is sorted by name.
type layerSet []layer

func (s layerSet) find(name string) (int, bool) {
	return slices.BinarySearchFunc(s, name, func(l layer, name string) int { return strings.Compare(l.name, name) })
}

// add never replaces a layer: what the input brought, or an earlier stage gave, stands.
func (s *layerSet) add(l layer) {
	if i, found := s.find(l.name); !found {
		*s = slices.Insert(*s, i, l)
	}
}

func (s layerSet) EncodeMsgpack(e *msgpack.Encoder) error {
	err := e.EncodeMapLen(len(s))
	for i := 0; i < len(s) && err == nil; i++ {
		err = errors.Join(e.EncodeString(s[i].name), e.EncodeBytes(s[i].data))
	}
	return err
}

func (s *layerSet) DecodeMsgpack(d *msgpack.Decoder) error {
	n, err := d.DecodeMapLen()
	for ; n > 0 && err == nil; n-- {
		var l layer
		if l.name, err = d.DecodeString(); err == nil {
			l.data, err = d.DecodeBytes()
			*s = append(*s, l)
		}
	}
	slices.SortStableFunc(*s, func(a, b layer) int { return strings.Compare(a.name, b.name) })
	*s = slices.CompactFunc(*s, func(a, b layer) bool { return a.name == b.name })
	return err
}

// Has reports whether v has the layer.
func (v *View) Has(name string) bool {
	_, found := v.layers.find(name)
	return found
}

// Layers returns the names of v's layers, sorted.
func (v *View) Layers() []string {
	names := make([]string, len(v.layers))
	for i, l := range v.layers {
		names[i] = l.name
	}
	return names
}

// Unit returns the unit of a layer of v.
func (v *View) Unit(name string) (Unit, error) {
	var head struct {
		Unit Unit `json:"unit"`
	}
	err := readLayer(v, name, &head)
	return head.Unit, err
}

func readLayer[T any](v *View, name string, into *T) error {
	i, found := v.layers.find(name)
	if !found {
		return fmt.Errorf("%w: view %q has no %q", ErrNoLayer, v.Name, name)
	}
	data := v.layers[i].data
	if err := unmarshal(data, into, len(data)); err != nil {
		return fmt.Errorf("layer %q: %w", name, err)
	}
	return nil
}

func writeLayer[T any](v *View, name string, value T, sizeHint int) error {
	if v.Has(name) {
		return nil
	}
	data, err := marshal(value, 32+sizeHint)
	if err != nil {
		return fmt.Errorf("layer %q: %w", name, err)
	}
	v.layers.add(layer{name, data})
	return nil
}
