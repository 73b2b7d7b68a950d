package input

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/trellis-nlp/trellis/messages"
)

// describe gives a line for each document or error.
func describe(t testing.TB, paths []string, opts Options) []string {
	t.Helper()
	source, err := Open(paths, opts)
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for doc, err := range source.Documents() {
		switch {
		case IsWrongCall(err):
			lines = append(lines, "wrong call "+err.Error())
		case err != nil:
			lines = append(lines, "error "+err.Error())
		case doc.Failure != nil:
			lines = append(lines, doc.ID+" failed "+doc.Failure.Cause)
		default:
			lines = append(lines, describeDocument(&doc))
		}
	}
	return lines
}

func describeDocument(doc *messages.Document) string {
	line := doc.ID
	for _, v := range doc.Views {
		line += "|" + v.Text
	}
	for _, f := range doc.Meta {
		line += "|" + f.Name + "=" + string(f.Value)
	}
	return line
}

// sample is a file and what comes of it. A wanted line that ends in "…" is a prefix.
type sample struct {
	name, file string
	opts       Options
	want       []string
}

func checkSamples(t *testing.T, format string, samples []sample) {
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			s.opts.Format, s.opts.Stdin = format, strings.NewReader(s.file)
			checkLines(t, s.want, describe(t, nil, s.opts))
		})
	}
}

func checkLines(t *testing.T, want, got []string) {
	t.Helper()
	for i := range min(len(want), len(got)) {
		if prefix, ok := strings.CutSuffix(want[i], "…"); ok && strings.HasPrefix(got[i], prefix) {
			got[i] = want[i]
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFoldersAreReadInOrderAndByExtension(t *testing.T) {
	t.Chdir(t.TempDir())
	size := 0
	for name, content := range map[string]string{
		"in/b.TXT": `{"text": "prose"}`, "in/a/z.csv": "text\nA cell.", "in/c.jsonl": `{"text": "A record."}`, "in/d.pdf": "%PDF-1.4",
		"in/e": "<html><p>A page.", "in/.git/config": "", "in/Thumbs.db": "", "in/b.TXT~": "",
	} {
		size += len(content)
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	checkLines(t, []string{
		"in/a/z.csv:1|A cell.", `in/b.TXT|{"text": "prose"}`, "in/c.jsonl:1|A record.", "error in/d.pdf: it is a PDF file…", "in/e|A page.",
	}, describe(t, []string{"in"}, Options{}))

	source, _ := Open([]string{"in"}, Options{})
	if read, total := source.Progress(); read != 0 || total != int64(size) || len(source.Files()) != 5 {
		t.Errorf("before reading: %d of %d bytes in %q", read, total, source.Files())
	}
	for _, err := range source.Documents() {
		if err != nil {
			t.Error(err)
		}
		break
	}
	if read, _ := source.Progress(); read != int64(len("text\nA cell.")) {
		t.Errorf("%d bytes were read for the first document", read)
	}
}

func TestOpenRefusesAWrongCall(t *testing.T) {
	for _, c := range []struct {
		path string
		opts Options
		want string
	}{
		{"absent.txt", Options{}, "absent.txt: no such file"},
		{t.TempDir(), Options{}, "has no files"},
		{"-", Options{Format: "docx"}, `unknown input format "docx"; use one of auto, text`},
		{"-", Options{Encoding: "klingon"}, `unknown encoding "klingon"`},
	} {
		if _, err := Open([]string{c.path}, c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestOnlyUnmistakableContentChoosesAFormat(t *testing.T) {
	checkSamples(t, "auto", []sample{
		{name: "JSON Lines", file: `{"text": "Hi."}`, want: []string{"1|Hi."}},
		{name: "an array", file: "[\n {\n  \"text\": \"Hi.\"}]", want: []string{"1|Hi."}},
		{name: "HTML", file: "\n<!DOCTYPE html>\n<p>Hi.", want: []string{"stdin|Hi."}},
		{name: "CoNLL-U", file: "# sent_id = 1\n1\tHi\t_\t_\t_\t_\t_\t_\t_\t_\n", want: []string{"stdin|Hi\n"}},
		{name: "a text field", file: "a,b\nx,Hi.", opts: Options{TextField: "b"}, want: []string{`1|Hi.|a="x"`}},
		{name: "brackets", file: "[1] See {this}.", want: []string{"stdin|[1] See {this}."}},
		{name: "a heading", file: "# Otters\n\nid,text\n", want: []string{"stdin|# Otters\n\nid,text\n"}},
		{name: "a tag", file: "<b> is bold.", want: []string{"stdin|<b> is bold."}},
		{name: "nothing", want: []string{"stdin|"}},
	})
}

// stalled fails the test if it is read, as a pipe whose writer is still thinking would hang.
type stalled struct{ t *testing.T }

func (s stalled) Read([]byte) (int, error) {
	s.t.Error("the reader waited for the next record")
	return 0, io.EOF
}

func TestARecordComesWithoutWaitingForTheNext(t *testing.T) {
	for format, start := range map[string]string{"lines": "Hi.\n", "auto": `{"text": "Hi."}` + "\n", "csv": "id,text\n1,Hi.\n"} {
		source, _ := Open(nil, Options{Format: format, Stdin: io.MultiReader(strings.NewReader(start), stalled{t})})
		for doc, err := range source.Documents() {
			if err != nil || doc.Main().Text != "Hi." {
				t.Errorf("%s: got %v, %v", format, doc, err)
			}
			break
		}
	}
}
