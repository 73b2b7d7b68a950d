package tokenize

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Every matcher here either takes what it reads or reads a bounded stretch, which keeps the scan linear.
const (
	longestMailbox = 64
	longestHost    = 255
)

// matchSealed measures the URL, address, tag, version or emoticon that s starts with, if any.
func matchSealed(s string, previous rune) (length int, sealed kind) {
	if length = matchEmoticon(s, previous); length > 0 {
		return length, face
	}
	if isAlphanumeric(previous) {
		return 0, outside
	}
	for _, match := range [...]func(string) int{matchURL, matchEmail, matchHandle, matchVersion} {
		if length = match(s); length > 0 {
			return length, address
		}
	}
	return 0, outside
}

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

func head(s string, n int) string { return s[:min(len(s), n)] }

func startsAlphanumeric(s string) bool {
	r, _ := utf8.DecodeRuneInString(s)
	return isAlphanumeric(r)
}

// commonDomains end a host that has neither a scheme nor "www.". Those that are also words, such as
// "it" and "in", are left out, since people drop the space after a full stop.
var commonDomains = strings.Fields("com org net edu gov mil info biz io dev app ai co uk ca au nz de fr nl ch eu ru jp cn br tv ly")

func matchURL(s string) int {
	const longestScheme = 12
	scheme := span(head(s, longestScheme), isASCIILetter)
	start := 0
	switch {
	case scheme > 0 && strings.HasPrefix(s[scheme:], "://"):
		start = scheme + len("://")
	case hasPrefixFold(s, "www.") && startsAlphanumeric(s[len("www."):]):
		start = len("www.")
	case hasPrefixFold(s, "mailto:") && matchEmail(s[len("mailto:"):]) > 0:
		start = len("mailto:")
	default:
		start = matchHost(s)
		domain := s[strings.LastIndexByte(s[:start], '.')+1 : start]
		if !slices.ContainsFunc(commonDomains, func(d string) bool { return len(d) == len(domain) && strings.EqualFold(d, domain) }) {
			return 0
		}
		rest := s[start:]
		if strings.HasPrefix(rest, "@") {
			return 0
		}
		if hasPort := len(rest) > 1 && rest[0] == ':' && isDigit(rune(rest[1])); !hasPort && !strings.HasPrefix(rest, "/") {
			return start
		}
	}
	return start + matchPath(s[start:])
}

// matchPath measures the rest of a URL. It leaves out final punctuation, and a bracket that the URL
// did not open.
func matchPath(s string) int {
	end, depth := 0, 0
	for i, r := range s {
		switch k := kindOf(r); {
		case r == '(' || r == '[':
			depth++
		case (r == ')' || r == ']') && depth > 0:
			depth, end = depth-1, i+1
		case isAlphanumeric(r) || strings.ContainsRune("/=_#%+~&$@", r):
			end = i + utf8.RuneLen(r)
		case k == ideograph && strings.Contains(head(s, min(i, longestHost)), "/"):
			end = i + utf8.RuneLen(r)
		case !strings.ContainsRune(".,;:!?-*'|", r):
			return end
		}
	}
	return end
}

// matchHost measures two or more labels with dots between them.
func matchHost(s string) int {
	s = head(s, longestHost)
	end, labels := 0, 0
	for at := 0; startsAlphanumeric(s[at:]); at = end + 1 {
		label := s[at : at+span(s[at:], func(r rune) bool { return r == '-' || isAlphanumeric(r) })]
		label, _, _ = strings.Cut(label, "--")
		end, labels = at+len(strings.TrimRight(label, "-")), labels+1
		if end == len(s) || s[end] != '.' {
			break
		}
	}
	if labels < 2 {
		return 0
	}
	return end
}

func matchEmail(s string) int {
	at := strings.IndexByte(head(s, longestMailbox+1), '@')
	inMailbox := func(r rune) bool { return isAlphanumeric(r) || strings.ContainsRune("._%+-'", r) }
	if at < 1 || !startsAlphanumeric(s) || span(s[:at], inMailbox) < at || strings.Contains(s[:at], "...") {
		return 0
	}
	if host := matchHost(s[at+1:]); host > 0 {
		return at + 1 + host
	}
	return 0
}

// matchHandle measures a #tag or an @name. "#1" and "@5" are a symbol and a number.
func matchHandle(s string) int {
	if s[0] != '#' && s[0] != '@' {
		return 0
	}
	name := s[1 : 1+span(s[1:], func(r rune) bool { return r == '_' || isAlphanumeric(r) })]
	if span(name, isDigit) == len(name) {
		return 0
	}
	end := 1 + len(name)
	if s[0] == '@' && strings.HasPrefix(s[end:], "@") { // a name on a server, as in the fediverse
		if host := matchHost(s[end+1:]); host > 0 {
			end += 1 + host
		}
	}
	return end
}

// matchVersion measures "v1.2", "1.2.3-rc.1" or "10.0.0.1:80".
func matchVersion(s string) int {
	s = head(s, longestHost)
	start, dotsNeeded := 0, 2
	if s[0]|0x20 == 'v' {
		start, dotsNeeded = 1, 1
	}
	end := start + span(s[start:], isDigit)
	if end == start {
		return 0
	}
	for end+1 < len(s) && s[end] == '.' && isDigit(rune(s[end+1])) {
		end += 1 + span(s[end+1:], isDigit)
		dotsNeeded--
	}
	if dotsNeeded > 0 {
		return 0
	}
	for {
		end += span(s[end:], isAlphanumeric)
		if end+1 >= len(s) || !strings.ContainsRune("-+.:/", rune(s[end])) || !continuesVersion(s[end+1:]) {
			return end
		}
		end++
	}
}

func continuesVersion(s string) bool {
	label := s[:span(s, isASCIILetter)]
	return isDigit(rune(s[0])) || slices.Contains([]string{"alpha", "beta", "rc", "dev", "pre", "build", "snapshot"}, strings.ToLower(label))
}

var fixedEmoticons = []string{"<3", "</3", "^_^", "^.^", "^^", "-_-", "-.-", ">_<", ">.<", "o_O", "O_o", "o_o", "O_O", "T_T", ";_;", `\o/`, `¯\_(ツ)_/¯`}

func matchEmoticon(s string, previous rune) int {
	for _, emoticon := range fixedEmoticons {
		if s[0] != emoticon[0] || isAlphanumeric(previous) {
			continue
		}
		if rest, ok := strings.CutPrefix(s, emoticon); ok && !startsAlphanumeric(rest) && !strings.HasPrefix(rest, emoticon[len(emoticon)-1:]) &&
			!startsAlphanumeric(strings.TrimLeft(head(rest, 2), ".,")) {
			return len(emoticon)
		}
	}
	at := 0
	for _, part := range [...]struct {
		characters string
		needed     bool
	}{{">", false}, {":;=", true}, {"'", false}, {"-^o", false}} {
		if at < len(s) && strings.IndexByte(part.characters, s[at]) >= 0 {
			at++
		} else if part.needed {
			return 0
		}
	}
	mouths := `)(DPpOSs/\|*][3`
	if isAlphanumeric(previous) || kindOf(previous) == closing {
		mouths = ")(DP" // "as follows:*" and "C:/" have no face
	}
	if at == len(s) || strings.IndexByte(mouths, s[at]) < 0 || s[0] == '>' && previous != utf8.RuneError {
		return 0
	}
	end := at + span(head(s[at:], longestMailbox), func(r rune) bool { return r == rune(s[at]) })
	if startsAlphanumeric(strings.TrimLeft(head(s[end:], 2), `.,:"'`)) || s[at] == '/' && end > at+1 {
		return 0
	}
	return end
}
