package messages

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// OptionType is the type of an option's value. On the wire every value is a string.
type OptionType string

// The types of option.
const (
	OptionString OptionType = "string"
	OptionInt    OptionType = "int"
	OptionFloat  OptionType = "float"
	OptionBool   OptionType = "bool"
)

// Option declares a setting of a stage.
type Option struct {
	Name    string     `json:"name"`
	Type    OptionType `json:"type"`
	Default string     `json:"default,omitempty"` // the type's zero value if empty
	Help    string     `json:"help,omitempty"`
	Choices []string   `json:"choices,omitempty"`
	Min     *float64   `json:"min,omitempty"`
	Max     *float64   `json:"max,omitempty"`
}

// Resolve checks the given options, and returns the value of every option in its plain spelling.
func (d Declaration) Resolve(given map[string]string) (map[string]string, error) {
	resolved := make(map[string]string, len(d.Options))
	names := make([]string, len(d.Options))
	for i, o := range d.Options {
		value, set := given[o.Name]
		if !set {
			value = cmp.Or(o.Default, o.Type.zero())
		}
		var err error
		if resolved[o.Name], err = o.parse(value); err != nil {
			return nil, fmt.Errorf("option %s of %s must be %w, not %.40q", o.Name, d.Name, err, value)
		}
		names[i] = o.Name
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if _, known := resolved[name]; !known {
			return nil, fmt.Errorf("%s has no option %.40q; it has %s", d.Name, name, cmp.Or(strings.Join(names, ", "), "none"))
		}
	}
	return resolved, nil
}

func (t OptionType) zero() string {
	if t == OptionString {
		return ""
	}
	return "0"
}

// wanted describes the values that an option takes.
type wanted string

func (w wanted) Error() string { return string(w) }

func (o Option) parse(value string) (string, error) {
	switch o.Type {
	case OptionBool:
		b, err := strconv.ParseBool(value)
		if err != nil {
			return "", wanted("true or false")
		}
		return strconv.FormatBool(b), nil
	case OptionInt:
		n, err := strconv.Atoi(value)
		if err != nil {
			return "", wanted("a whole number")
		}
		return strconv.Itoa(n), o.checkRange(float64(n))
	case OptionFloat:
		x, err := strconv.ParseFloat(value, 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return "", wanted("a number")
		}
		return strconv.FormatFloat(x, 'g', -1, 64), o.checkRange(x)
	case OptionString:
		if len(o.Choices) > 0 && !slices.Contains(o.Choices, value) {
			return "", wanted("one of " + strings.Join(o.Choices, ", "))
		}
		return value, nil
	}
	return "", wanted("declared as a string, int, float or bool")
}

func (o Option) checkRange(x float64) error {
	if o.Min != nil && x < *o.Min {
		return wanted(fmt.Sprint("at least ", *o.Min))
	}
	if o.Max != nil && x > *o.Max {
		return wanted(fmt.Sprint("at most ", *o.Max))
	}
	return nil
}
