package fst

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// Text is OpenFst's text format. A line is an arc, "FROM TO IN OUT [COST]", or a final state,
// "STATE [COST]". The first line's state is the start.
type Text struct {
	Acceptor bool     // arcs have no OUT
	In, Out  *Symbols // nil for labels written as numbers
}

// Read reads a machine, and numbers its states in the order that they appear.
func (t Text) Read(r io.Reader, file string) (*FST, error) {
	reader := textReader{t, &FST{}, map[int32]State{}}
	if err := eachLine(r, file, reader.line); err != nil {
		return nil, err
	}
	for _, st := range reader.f.states {
		sortArcs(st.arcs)
	}
	return reader.f, nil
}

type textReader struct {
	Text
	f       *FST
	numbers map[int32]State
}

func (r textReader) line(fields []string) error {
	from, err := r.state(fields[0])
	if err != nil {
		return err
	}
	if len(fields) <= 2 {
		r.f.states[from].final, err = parseCost(fields[1:])
		return err
	}
	size, out := 4, r.Out
	if r.Acceptor {
		size, out = 3, r.In
	}
	if len(fields) != size && len(fields) != size+1 {
		return fmt.Errorf("%d fields, where an arc has %d and perhaps a cost", len(fields), size)
	}
	var arc Arc
	var errs [4]error
	arc.Next, errs[0] = r.state(fields[1])
	arc.In, errs[1] = parseLabel(fields[2], r.In)
	arc.Out, errs[2] = parseLabel(fields[size-1], out)
	arc.Cost, errs[3] = parseCost(fields[size:])
	r.f.states[from].arcs = append(r.f.states[from].arcs, arc)
	return cmp.Or(errs[:]...)
}

func (r textReader) state(field string) (State, error) {
	n, err := parseNumber(field)
	if _, seen := r.numbers[n]; !seen {
		r.numbers[n] = r.f.AddState()
	}
	return r.numbers[n], err
}

func eachLine(r io.Reader, file string, use func(fields []string) error) error {
	lines := bufio.NewScanner(r)
	number := 1
	for ; lines.Scan(); number++ {
		if fields := strings.Fields(lines.Text()); len(fields) > 0 {
			if err := use(fields); err != nil {
				return fmt.Errorf("%s:%d: %w", file, number, err)
			}
		}
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("%s:%d: %w", file, number, err)
	}
	return nil
}

func parseNumber(field string) (int32, error) {
	n, err := strconv.ParseUint(field, 10, 31)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a number from 0 to %d", field, math.MaxInt32)
	}
	return int32(n), nil
}

func parseLabel(field string, symbols *Symbols) (Label, error) {
	if symbols == nil {
		n, err := parseNumber(field)
		return Label(n), err
	}
	label, known := symbols.Label(field)
	if !known {
		return 0, fmt.Errorf("%.40q is not in the symbol table", field)
	}
	return label, nil
}

func parseCost(optional []string) (float64, error) {
	if len(optional) == 0 {
		return 0, nil
	}
	cost, err := strconv.ParseFloat(optional[0], 64)
	if err != nil || math.IsNaN(cost) || math.IsInf(cost, -1) {
		return 0, fmt.Errorf("%.40q is not a cost", optional[0])
	}
	return cost, nil
}

// Write writes what Read and OpenFst's fstcompile read.
func (t Text) Write(w io.Writer, f *FST) error {
	out := bufio.NewWriter(w)
	for s, st := range f.states {
		for _, arc := range st.arcs {
			labels, err := t.labels(arc)
			if err != nil {
				return err
			}
			fmt.Fprintf(out, "%d\t%d\t%s%s\n", s, arc.Next, labels, formatCost(arc.Cost))
		}
		if st.final != never || len(st.arcs) == 0 {
			fmt.Fprintf(out, "%d%s\n", s, formatCost(st.final))
		}
	}
	return out.Flush()
}

func (t Text) labels(arc Arc) (string, error) {
	in, inErr := formatLabel(arc.In, t.In)
	if !t.Acceptor {
		out, outErr := formatLabel(arc.Out, t.Out)
		return in + "\t" + out, cmp.Or(inErr, outErr)
	}
	if arc.In != arc.Out {
		return "", errors.New("the machine is not an acceptor")
	}
	return in, inErr
}

func formatLabel(label Label, symbols *Symbols) (string, error) {
	if symbols == nil {
		return strconv.Itoa(int(label)), nil
	}
	name := symbols.Name(label)
	if fields := strings.Fields(name); len(fields) != 1 || fields[0] != name {
		return "", fmt.Errorf("label %d has the name %.40q, which is empty or has a space", label, name)
	}
	return name, nil
}

func formatCost(cost float64) string {
	switch cost {
	case 0:
		return ""
	case never:
		return "\tInfinity"
	}
	return "\t" + strconv.FormatFloat(cost, 'g', -1, 64)
}
