package messages

import (
	"fmt"
	"unicode/utf8"
)

// TokensLayer names the layer that cuts a text into sentences, tokens and words. Every layer with
// a value per sentence, token or word is counted against it.
const TokensLayer = "tokens"

// Tokens is the content of TokensLayer. Token i is Text[Starts[i]:Ends[i]], and is one word unless
// it is among the Multiwords.
type Tokens struct {
	Starts, Ends []int
	SentenceEnds []int       // the number of tokens up to the end of each sentence
	Multiwords   []Multiword // in order of token
}

// Multiword gives the words that a token stands for, as "ca" and "n't" for "can't".
type Multiword struct {
	Token int      `json:"token"`
	Forms []string `json:"forms"`
}

// Sentence is the words of one sentence.
type Sentence struct {
	First int // the index of its first word in a column per word
	Forms []string
}

// End returns the index after the sentence's last word, so column[s.First:s.End()] is its part.
func (s Sentence) End() int { return s.First + len(s.Forms) }

type tokensLayer struct {
	Unit         Unit        `json:"unit"`
	Starts       ints        `json:"starts"`
	Ends         ints        `json:"ends"`
	SentenceEnds ints        `json:"sentences"`
	Multiwords   []Multiword `json:"multiwords,omitempty"`
}

// SetTokens gives v its tokens, unless it has some.
func (v *View) SetTokens(t Tokens) error {
	if err := t.check(v.Text); err != nil {
		return err
	}
	return writeLayer(v, TokensLayer, tokensLayer{PerToken, t.Starts, t.Ends, t.SentenceEnds, t.Multiwords}, 7*len(t.Starts))
}

// Tokens decodes the tokens of v, and checks that they fit its text.
func (v *View) Tokens() (Tokens, error) {
	var l tokensLayer
	if err := readLayer(v, TokensLayer, &l); err != nil {
		return Tokens{}, err
	}
	t := Tokens{l.Starts, l.Ends, l.SentenceEnds, l.Multiwords}
	return t, t.check(v.Text)
}

// Sentences returns the words of v, sentence by sentence, and their number.
func (v *View) Sentences() (sentences []Sentence, words int, err error) {
	t, err := v.Tokens()
	if err != nil {
		return nil, 0, err
	}
	words = t.Words()
	forms := make([]string, 0, words)
	sentences = make([]Sentence, len(t.SentenceEnds))
	token, multiwords := 0, t.Multiwords
	for i, end := range t.SentenceEnds {
		first := len(forms)
		for ; token < end; token++ {
			if len(multiwords) > 0 && multiwords[0].Token == token {
				forms, multiwords = append(forms, multiwords[0].Forms...), multiwords[1:]
			} else {
				forms = append(forms, v.Text[t.Starts[token]:t.Ends[token]])
			}
		}
		sentences[i] = Sentence{First: first, Forms: forms[first:len(forms):len(forms)]}
	}
	return sentences, words, nil
}

// Words returns the number of words.
func (t Tokens) Words() int {
	n := len(t.Starts)
	for _, m := range t.Multiwords {
		n += len(m.Forms) - 1
	}
	return n
}

func (t Tokens) check(text string) error {
	bad := func(what string) error { return fmt.Errorf("layer %q: %w: %s", TokensLayer, ErrMalformed, what) }
	if len(t.Starts) != len(t.Ends) {
		return bad("starts and ends differ in number")
	}
	last := 0
	for i, start := range t.Starts {
		end := t.Ends[i]
		if start < last || end <= start || end > len(text) {
			return bad("a token is empty, out of order or outside the text")
		}
		if !utf8.RuneStart(text[start]) || end < len(text) && !utf8.RuneStart(text[end]) {
			return bad("a token ends inside a character")
		}
		last = end
	}
	last = 0
	for _, end := range t.SentenceEnds {
		if end <= last {
			return bad("a sentence is empty or out of order")
		}
		last = end
	}
	if last != len(t.Starts) {
		return bad("the sentences do not cover the tokens")
	}
	last = -1
	for _, m := range t.Multiwords {
		if m.Token <= last || m.Token >= len(t.Starts) || len(m.Forms) < 2 {
			return bad("a multiword token is out of order or has fewer than two words")
		}
		last = m.Token
	}
	return nil
}
