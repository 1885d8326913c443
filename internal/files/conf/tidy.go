package conf

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/twemu/twemu/internal/files/yamlfault"
)

const (
	smartQuotes      = yamlfault.SmartQuotes
	smartQuoteRemedy = yamlfault.SmartQuoteRemedy

	// These come with text copied from a web page or a word processor.
	wideSpaces      = "\u00a0\u2009\u202f\u3000"
	invisibleSpaces = "\u200b\ufeff"
)

var (
	// quotedOrOdd finds odd spaces, and the double-quoted strings in which they are meant.
	quotedOrOdd = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|[` + wideSpaces + invisibleSpaces + `]`)
	// jsonEscape finds the escapes that the YAML library lacks, and skips escaped backslashes.
	jsonEscape = regexp.MustCompile(`\\\\|\\/|\\u[dD][89abAB]\w\w\\u\w{4}`)
	// versionDirective finds "%YAML 1.x" at the top of a file. The library knows only 1.1, but the
	// versions differ in the types of plain values, and those come from the settings here.
	versionDirective = regexp.MustCompile(`\A((?:[ \t]*(?:#.*)?\n|%TAG .*\n)*)%(YAML[ \t:]+1\.\d+\s)`)
)

// Tidy rewrites what the YAML library would misread. Lines keep their numbers.
func Tidy(text string) string {
	if strings.Contains(text, `\`) && json.Valid([]byte(text)) {
		text = jsonEscape.ReplaceAllStringFunc(text, func(escape string) string {
			var meant, rewritten string
			_ = json.Unmarshal([]byte(`"`+escape+`"`), &meant) // The whole text is valid.
			for _, r := range meant {
				rewritten += fmt.Sprintf(`\U%08x`, r)
			}
			return rewritten
		})
	}
	return versionDirective.ReplaceAllString(plainSpaces(text), "$1#$2")
}

func plainSpaces(text string) string {
	if !strings.ContainsAny(text, wideSpaces+invisibleSpaces) {
		return text
	}
	return quotedOrOdd.ReplaceAllStringFunc(text, func(match string) string {
		switch {
		case match[0] == '"':
			return match
		case strings.Contains(invisibleSpaces, match):
			return ""
		}
		return " "
	})
}

// stripSmartQuotes removes the quotes that a word processor has curled.
func stripSmartQuotes(text string) string {
	first, start := utf8.DecodeRuneInString(text)
	last, size := utf8.DecodeLastRuneInString(text[start:])
	if strings.ContainsRune(smartQuotes, first) && strings.ContainsRune(smartQuotes, last) {
		return text[start : len(text)-size]
	}
	return text
}
