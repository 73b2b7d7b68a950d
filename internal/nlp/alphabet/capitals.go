package alphabet

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// StartsWithCapital reports whether the first character of word is a capital.
func StartsWithCapital(word string) bool {
	first, _ := utf8.DecodeRuneInString(word)
	return unicode.IsUpper(first)
}

// AllCapitals reports whether word starts with a capital, goes on, and has no small letter.
func AllCapitals(word string) bool {
	return StartsWithCapital(word) && utf8.RuneCountInString(word) > 1 && !strings.ContainsFunc(word, unicode.IsLower)
}

// Capitalize returns word with a capital at its start.
func Capitalize(word string) string {
	first, size := utf8.DecodeRuneInString(word)
	if !unicode.IsLower(first) {
		return word
	}
	return string(unicode.ToTitle(first)) + word[size:]
}

// InCaseOf returns text in capitals, or with a first capital, if model is written so.
func InCaseOf(model, text string) string {
	switch {
	case AllCapitals(model):
		return strings.ToUpper(text)
	case StartsWithCapital(model):
		return Capitalize(text)
	}
	return text
}
