package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/trellis-nlp/trellis/internal/formats/conllu/conllutest"
)

// These tests need bytes that a script cannot hold.

// runOnFiles runs trellis in a new folder that holds files.
func runOnFiles(t *testing.T, files map[string]string, args ...string) (stdout, stderr string, code int) {
	t.Helper()
	cmd := exec.Command("trellis", args...)
	cmd.Dir = t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(cmd.Dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var out, messages strings.Builder
	cmd.Stdout, cmd.Stderr = &out, &messages
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return out.String(), messages.String(), cmd.ProcessState.ExitCode()
}

func savedAs(t *testing.T, e encoding.Encoding, lineEnd, text string) string {
	t.Helper()
	saved, err := e.NewEncoder().String(strings.ReplaceAll(text, "\n", lineEnd))
	if err != nil {
		t.Fatal(err)
	}
	return saved
}

func gzipped(text string) string {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = w.Write([]byte(text)) // a buffer takes everything
	_ = w.Close()
	return zipped.String()
}

func TestEveryWayOfSavingGivesTheSameResult(t *testing.T) {
	const table = "id,text\nx,\"Zoë can’t find\nthe café.\n\nIt’s shut.\"\n"
	notepad := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	files := map[string]string{
		"1.csv":    table,
		"2.csv":    savedAs(t, unicode.UTF8BOM, "\r\n", table),
		"3.csv":    savedAs(t, notepad, "\r\n", table),
		"4.csv":    savedAs(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "\n", table),
		"5.csv":    savedAs(t, charmap.Windows1252, "\r", table),
		"6.csv.gz": gzipped(table),
		"7.csv":    "%PDF-1.7\n",
		".my.yaml": savedAs(t, notepad, "\r\n", "name: mine\nstages:\n  tokenize: {}\n"),
	}
	stdout, stderr, code := runOnFiles(t, files, "run", "-p", ".my.yaml", ".")
	first, _, _ := strings.Cut(stdout, "\n")
	if !strings.Contains(first, `"form":"café","start":19,"end":23`) || stdout != strings.Repeat(first+"\n", 6) {
		t.Errorf("got\n%s", stdout)
	}
	if code != 1 || !strings.HasPrefix(stderr, "trellis: 7.csv: it is a PDF file, not text") {
		t.Errorf("got exit code %d and %q", code, stderr)
	}
}

func TestAnotherCodePageNeedsItsName(t *testing.T) {
	const text = "Выдры плавают.\n"
	files := map[string]string{"ru.txt": savedAs(t, charmap.Windows1251, "\n", text)}
	if stdout, stderr, code := runOnFiles(t, files, "run", "-p", "tokenize", "ru.txt"); code != 1 || stdout != "" || !strings.Contains(stderr, "--encoding") {
		t.Errorf("got exit code %d, %q and %q", code, stdout, stderr)
	}
	if stdout, stderr, _ := runOnFiles(t, files, "run", "-p", "tokenize", "ru.txt", "--encoding", "cp1251", "--to", "text"); stdout != text {
		t.Errorf("got %q and %q", stdout, stderr)
	}
}

func TestABadLineLeavesTheOutputLinedUp(t *testing.T) {
	stdout, stderr, code := runOnFiles(t, map[string]string{"in": "café\ncaf\xe9\nend\n"}, "run", "-p", "tokenize", "--from", "lines", "--to", "text", "in")
	if stdout != "café\n\nend\n" || code != 1 || !strings.Contains(stderr, "in:2: some bytes") {
		t.Errorf("got exit code %d, %q and %q", code, stdout, stderr)
	}
}

func TestAwkwardTextGivesValidCoNLLU(t *testing.T) {
	texts := []string{
		"", " \t\n", "\x00", "Ends in blanks.  \t", "A\x00b c.\x00", "One\u2028two.\u2029Three\u0085four\x1cfive\vsix", "\u200fשלום\u200e, he said.",
		"_ # | =", "5\u00a0000\tor\r\nso", "# text = x\n\n1\tx", "Cafe\u0301 can\u00adnot ﬁnd 👩🏽‍🚀.Next", strings.Repeat("?", 3000), strings.Repeat("word ", 1200),
	}
	records, _ := json.Marshal(texts)
	stdout, stderr, code := runOnFiles(t, map[string]string{"in.json": string(records)}, "run", "-p", "parse-fast", "in.json", "--to", "conllu")
	if err := conllutest.Validate(stdout); err != nil || code != 0 || strings.Count(stdout, "# newdoc") < len(texts)-3 {
		t.Errorf("got exit code %d, %q and %v", code, stderr, err)
	}
}
