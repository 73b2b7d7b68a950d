package conllutest

import (
	"strings"
	"testing"
)

const valid = `# sent_id = 1
# text = Don't go.
1-2	Don't	_	_	_	_	_	_	_	_
1	Do	do	AUX	_	_	3	aux	_	_
2	n't	not	PART	_	_	3	advmod	_	_
3	go	go	VERB	_	_	0	root	_	SpaceAfter=No
3.1	go	go	VERB	_	_	_	_	3:conj	_
4	.	.	PUNCT	_	_	3	punct	_	_

`

func TestValidateFindsEachFault(t *testing.T) {
	if err := Validate(valid); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ old, broken, want string }{
		{"\n\n", "\n", "blank line"},
		{"\n\n", "\n\n" + valid, "sent_id"},
		{"go.\n", "go.\r\n", "line end"},
		{"\tnot\t", "\t\t", "empty"},
		{"\tnot\t", "\tnot\t\t", "11 fields"},
		{"\tPART\t", "\tPA RT\t", "white space"},
		{"SpaceAfter=No", "_", "forms spell"},
		{"advmod\t_\t_", "advmod\t_\tSpaceAfter=No", "SpaceAfter is on a word"},
		{"1-2", "1-9", "SpaceAfter is on a word"},
		{"1-2", "1-1", "too short"},
		{"\n4\t", "\n5\t", "out of order"},
		{"3.1", "2.1", "out of order"},
		{"0\troot", "1\troot", "one tree"},
		{"3\tpunct", "0\tpunct", "one tree"},
		{"3\tpunct", "_\tpunct", "no word"},
	} {
		if err := Validate(strings.Replace(valid, c.old, c.broken, 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q for %q: got %v, want an error with %q", c.broken, c.old, err, c.want)
		}
	}
}
