package tokenize

import (
	"strings"
	"unicode/utf8"
)

// Text is wrapped between these widths. Narrower and wider lines are as the writer ended them,
// unless the paragraph shows otherwise.
const (
	narrowestWrap = 50
	widestWrap    = 132
)

// line is the tokens from first up to end, and their width in characters.
type line struct{ first, end, width int }

// markLayout tells the line breaks that the writer meant, after a heading or a list item, from
// those that wrapping made. Wrapping breaks a line only when the next word does not fit.
func (p *paragraph) markLayout() {
	lines := p.lines()
	if len(lines) < 2 {
		return
	}
	wrap, items := p.wrapWidth(lines), 0
	for _, l := range lines {
		items += int(bit(p.markerLength(l.first) > 0))
	}
	if p.markerLength(margin) > 0 {
		p.units[margin].gap = meantBreak
	}
	for i, l := range lines[:len(lines)-1] {
		if p.breakIsMeant(l, lines[i+1], wrap, items) {
			p.units[l.end].gap = meantBreak
		}
	}
}

func (p *paragraph) lines() []line {
	var lines []line
	first := margin
	for i := margin + 1; i <= p.end(); i++ {
		if p.units[i].gap == lineBreak || i == p.end() && lines != nil {
			width := utf8.RuneCountInString(p.text[p.units[first].start:p.units[i-1].end])
			lines, first = append(lines, line{first, i, width}), i
		}
	}
	return lines
}

func (p *paragraph) wrapWidth(lines []line) int {
	widest := narrowestWrap
	for _, l := range lines {
		widest = max(widest, l.width)
	}
	return min(widest, widestWrap)
}

func (p *paragraph) breakIsMeant(l, next line, wrap, items int) bool {
	last, first := &p.units[l.end-1], &p.units[next.first]
	nextWord := utf8.RuneCountInString(p.text[first.start:skipChunk(p.text, first.start)])
	hadRoom := l.width+1+nextWord <= wrap*4/5
	if p.markerLength(next.first) > 0 && (hadRoom || items > 1) {
		return true
	}
	return hadRoom && first.kind != lower && last.last != ',' && !last.entry.is(leadsOn)
}

// markerLength returns the number of tokens in the bullet or item number at token i, or 0.
func (p *paragraph) markerLength(i int) int {
	const longestMarker = len("(viii)")
	start := p.units[i].start
	marker := p.text[start:skipChunk(head(p.text, start+longestMarker+1), start)]
	if len(marker) > longestMarker || !isMarker(marker) {
		return 0
	}
	n := 1
	for p.units[i+n].gap == touching {
		n++
	}
	if p.units[i+n].gap != space || p.units[i+n].kind == outside {
		return 0
	}
	return n
}

func isMarker(s string) bool {
	if r, size := utf8.DecodeRuneInString(s); size == len(s) {
		return strings.ContainsRune("-*+#•◦‣⁃▪▫■□●○·–→➢➤✓✔☐", r)
	}
	label := strings.TrimRight(strings.TrimLeft(s, "(["), ".)]")
	if label == "" || strings.HasSuffix(s, label) {
		return strings.Trim(s, "#") == ""
	}
	isInitial := len(s) == 2 && s[1] == '.' && 'A' <= s[0] && s[0] <= 'Z'
	return len(label) <= 2 && span(label, isDigit) == len(label) ||
		len(label) == 1 && isASCIILetter(rune(label[0])) && !isInitial ||
		len(label) > 1 && (strings.Trim(label, "ivx") == "" || strings.Trim(label, "IVX") == "")
}
