package input

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// The header is looked for in so much of the start of a table.
const sampleLines, sampleBytes = 100, 1 << 20

// evidence ranks the reasons to take a row for the header.
type evidence int

const (
	isFirst       evidence = iota // nothing better was found
	isFull                        // it is the first to fill the width of the table
	namesTextOnly                 // it names a text column, and nothing else
	namesText                     // it names a text column among others
)

// tableShape is one way to read the start of a table.
type tableShape struct {
	delimiter byte
	header    csvRow
	body      []csvRow
	evidence  evidence
	regular   int // rows that are as wide as the header
}

// findShape reads the start of a table into the queue of rows, and tries each delimiter on it.
func (r *reading) findShape(rows *rowReader) (shape tableShape, found bool) {
	delimiters := ",;\t"
	if r.Format == "tsv" {
		delimiters = "\t,;"
	}
	var sample []csvLine
	for size := 0; len(sample) < sampleLines && size < sampleBytes; {
		line, ok := rows.nextLine()
		if !ok {
			break
		}
		// Excel reads the delimiter from such a first line.
		if named, ok := strings.CutPrefix(strings.Trim(line.text, `"`), "sep="); ok && len(named) == 1 && line.number == 1 {
			delimiters = named
			continue
		}
		if len(sample) == 0 && line.err == nil && strings.TrimSpace(line.text) == "" {
			continue
		}
		sample, size = append(sample, line), size+len(line.text)
		if len(sample) == 1 && r.isPlainHeader(sample, delimiters) {
			break
		}
	}
	rows.queue = sample
	return r.bestShape(sample, delimiters)
}

// isPlainHeader reports whether a first line leaves no doubt, so that a slow pipe need not be waited for.
func (r *reading) isPlainHeader(first []csvLine, delimiters string) bool {
	shape, _ := r.bestShape(first, delimiters)
	return shape.evidence == namesText && findField(shape.header.cells, cmp.Or(r.TextField, "text")) >= 0
}

func (r *reading) bestShape(sample []csvLine, delimiters string) (best tableShape, found bool) {
	for _, delimiter := range []byte(delimiters) {
		rows := sampleRows(sample, delimiter)
		if len(rows) == 0 {
			continue
		}
		at, why := r.findHeader(rows)
		shape := tableShape{delimiter: delimiter, header: rows[at], body: rows[at+1:], evidence: why}
		for _, row := range rows[at:] {
			if len(row.cells) == len(shape.header.cells) && len(row.cells) > 1 {
				shape.regular++
			}
		}
		if !found || cmp.Or(cmp.Compare(shape.evidence, best.evidence), cmp.Compare(shape.regular, best.regular)) > 0 {
			best, found = shape, true
		}
	}
	if found && len(best.header.cells) == 1 {
		best.delimiter = oneColumn
	}
	return best, found
}

func sampleRows(sample []csvLine, delimiter byte) []csvRow {
	reader := rowReader{queue: sample, delimiter: delimiter, credit: 4 * sampleBytes}
	var rows []csvRow
	for row, ok := reader.next(); ok; row, ok = reader.next() {
		if row.err == nil {
			rows = append(rows, row)
		}
	}
	return rows
}

// findHeader passes over a title, which is narrower than the table or leaves most cells empty.
func (r *reading) findHeader(rows []csvRow) (int, evidence) {
	const titleRowsLikeData = 3
	width := commonWidth(rows)
	full := slices.IndexFunc(rows, func(row csvRow) bool {
		filled := countFilled(row.cells)
		return width > 1 && filled > 1 && 2*filled > width
	})
	lone := -1
	for i, row := range rows {
		mayBeData := full >= 0 && i > full
		if mayBeData && (i > full+titleRowsLikeData || slices.ContainsFunc(row.cells, isNumber)) {
			break
		}
		switch named := r.namesText(row.cells, mayBeData); {
		case named && countFilled(row.cells) > 1:
			return i, namesText
		case named && lone < 0 && !mayBeData:
			lone = i
		}
	}
	switch {
	case lone >= 0:
		return lone, namesTextOnly
	case full >= 0:
		return full, isFull
	}
	return 0, isFirst
}

// namesText is strict about a row that may be data, in which "comment" or "review" is a common value.
func (r *reading) namesText(cells []string, strict bool) bool {
	if r.TextField != "" || strict {
		return findField(cells, cmp.Or(r.TextField, "text")) >= 0
	}
	return slices.ContainsFunc(cells, isTextName)
}

// commonWidth returns the number of cells that most rows have, the larger if there is a tie.
func commonWidth(rows []csvRow) int {
	counts, best := map[int]int{}, 0
	for _, row := range rows {
		width := len(row.cells)
		if counts[width]++; counts[width] > counts[best] || counts[width] == counts[best] && width > best {
			best = width
		}
	}
	return best
}

func isNumber(cell string) bool {
	_, err := strconv.ParseFloat(strings.TrimSpace(cell), 64)
	return err == nil
}
