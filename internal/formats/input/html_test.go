package input

import (
	"strings"
	"testing"
	"testing/iotest"
)

func TestACharsetIsFoundHoweverThePageArrives(t *testing.T) {
	page := iotest.OneByteReader(strings.NewReader("<!doctype html>\n<meta charset=windows-1251>\n<p>\xc4\xe0"))
	checkLines(t, []string{"stdin|Да"}, describe(t, nil, Options{Stdin: page}))
}

func TestHTML(t *testing.T) {
	page := func(name, file, text string) sample {
		return sample{name: name, file: file, want: []string{"stdin|" + text}}
	}
	checkSamples(t, "html", []sample{
		page("blocks", "<h1>Otters</h1>They\n  sw<b>im</b>.<ul><li>One<li>Two</ul><table><tr><td>a<td>b</table>", "Otters\n\nThey swim.\n\nOne\n\nTwo\n\na\n\nb"),
		page("entities", "Fish&nbsp;&amp; chips &lt;3 caf&eacute; &#8217;&#x1F9A6;", "Fish\u00a0& chips <3 café ’🦦"),
		page("breaks", "a<br>b <br/> <br>c<pre>x\ny\n\nz</pre>", "a\nb\n\nc\n\nx\ny\n\nz"),
		page("never shown", `<head><title>T</title><style>p{}</style><script>a("<p>x")</script></head><!-- c --><noscript>n</noscript>`+
			`<template><p>t</p></template><svg><title>s</title></svg><img alt="i">Seen`, "Seen"),
		page("hidden", `<div hidden><div>a</div>b</div>One<span style="color:red; display: none">c</span><p hidden>d<p>Two<ul><li hidden>e<li>Three`, "One\n\nTwo\n\nThree"),
		page("XHTML", `<script src="a.js"/><p>Seen</p>`, "Seen"),
		page("a declared charset", `<!-- <meta charset=koi8-r> --><meta charset="windows-1251">`+"\xc4\xe0", "Да"),
		page("an older declaration", `<META http-equiv=Content-Type content="text/html; charset=ISO-8859-2">`+"ma\xb3y", "mały"),
		page("a page saved again as UTF-8", `<meta charset="iso-8859-1">café`, "café"),
		page("bad bytes that are not shown", "café<script>\xe9</script>", "café"),
		{name: "bad bytes", file: "<p>café\n<p\n>x\ncaf\xe9", want: []string{"error stdin:4: some bytes…"}},
		{name: "deep nesting", file: strings.Repeat("<div>", maxOpenElements+1), want: []string{"error stdin:1: the nesting of elements is over the limit…"}},
	})
}
