package command

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// Size is a number of bytes as a flag: "512MB", "8GB". The units are powers of 1,024.
type Size int64

const sizeUnits = "KMGT"

// Set reads a size.
func (s *Size) Set(text string) error {
	number := strings.TrimRight(strings.ToUpper(text), "IB")
	scale := 1.0
	if i := strings.IndexAny(number, sizeUnits); i >= 0 && i == len(number)-1 {
		number, scale = number[:i], math.Pow(1024, float64(1+strings.IndexByte(sizeUnits, number[i])))
	}
	x, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if valid := err == nil && x > 0 && x*scale < math.MaxInt64; !valid {
		return errors.New("write a size such as 512MB or 8GB")
	}
	*s = Size(x * scale)
	return nil
}

func (s Size) String() string {
	x, unit := float64(s), ""
	for i := 0; i < len(sizeUnits) && x >= 1024; i++ {
		x, unit = x/1024, sizeUnits[i:i+1]
	}
	return strings.TrimSuffix(strconv.FormatFloat(x, 'f', 1, 64), ".0") + unit + "B"
}

// Type names the flag's value in help.
func (Size) Type() string { return "size" }
