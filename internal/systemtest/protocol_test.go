//go:build unix && natscli

package systemtest

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/trellis-nlp/trellis/internal/testfleet"
)

var consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")

// TestProtocolExamples runs each "$ command" of the page in order, and holds its output to the lines
// below it, in which "…" stands for anything.
func TestProtocolExamples(t *testing.T) {
	page, err := os.ReadFile("../../docs/protocol.md")
	must(t, err)
	url, home := serve(t).URL, t.TempDir()
	examples := 0
	for _, block := range consoleBlock.FindAllStringSubmatch(string(page), -1) {
		for _, example := range strings.Split("\n"+strings.ReplaceAll(block[1], "\\\n", ""), "\n$ ")[1:] {
			line, shown, _ := strings.Cut(example, "\n")
			cmd := exec.CommandContext(bounded(t, testfleet.Patience), "sh", "-c", line)
			cmd.Dir = home
			cmd.Env = append(os.Environ(), "NATS_URL="+url, "TRELLIS_SERVER="+url, "NATS_TIMEOUT=1m",
				"HOME="+home, "XDG_CONFIG_HOME="+home, "PATH="+binDir+":"+os.Getenv("PATH"))
			got, err := cmd.CombinedOutput()
			pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(shown)), "…", ".*")
			if err != nil || !regexp.MustCompile(`(?s)^\s*`+pattern+`\s*$`).Match(got) {
				t.Errorf("$ %s\ngives (%v)\n%s\nand the page shows\n%s", line, err, got, shown)
			}
			examples++
		}
	}
	if examples == 0 {
		t.Fatal("the page has no examples")
	}
	t.Logf("ran %d examples", examples)
}
