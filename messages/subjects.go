package messages

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// The namespace and the pool that apply unless another is named.
const (
	DefaultNamespace = "default"
	DefaultPool      = "default"
)

const maxJobIDLength = 256

// JobSubject is where a job is published. In the default namespace, the last part may be left off.
func JobSubject(pipeline, namespace string) string {
	return "trellis.jobs." + Escape(pipeline) + "." + Escape(namespace)
}

// RunSubject takes a request like a job, and answers it in JSON.
func RunSubject(pipeline, namespace string) string {
	return "trellis.run." + Escape(pipeline) + "." + Escape(namespace)
}

// WorkSubject is the queue of one pool of a stage.
func WorkSubject(stage, pool string) string {
	return "trellis.work." + Escape(stage) + "." + Escape(pool)
}

// JoinSubject is where the branch that ends in the node from waits for the others that node needs.
func JoinSubject(namespace, job, node, from string) string {
	return "trellis.join." + Escape(namespace) + "." + Escape(job) + "." + Escape(node) + "." + Escape(from)
}

// ResultSubject is where a job's result is stored, once.
func ResultSubject(namespace, job string) string {
	return "trellis.results." + Escape(namespace) + "." + Escape(job)
}

// DoneSubject is where NATS repeats a result after storing it. Subscribers to ResultSubject also
// see the writes that are refused as duplicates.
func DoneSubject(namespace, job string) string {
	return "trellis.done." + Escape(namespace) + "." + Escape(job)
}

// Escape makes any id one part of a subject: each byte other than a letter, a digit, "-" or "_"
// becomes %XX. url.PathUnescape undoes it.
func Escape(id string) string {
	if !strings.ContainsFunc(id, func(r rune) bool { return !isNameChar(r) }) {
		return id
	}
	var b strings.Builder
	for _, c := range []byte(id) {
		if isNameChar(rune(c)) {
			b.WriteByte(c)
		} else {
			fmt.Fprintf(&b, "%%%02X", c)
		}
	}
	return b.String()
}

// CheckJobID reports whether id can name a job.
func CheckJobID(id string) error {
	if id == "" || len(id) > maxJobIDLength || !utf8.ValidString(id) {
		return fmt.Errorf("a job's id must be 1 to %d bytes of UTF-8", maxJobIDLength)
	}
	return nil
}
