// Package speechtest measures the built trellis command on public recordings: the gates of speech
// recognition, and its benchmark beside PocketSphinx.
package speechtest
