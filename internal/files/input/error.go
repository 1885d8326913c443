// Package input holds what all readers of people's input share: the error
// that marks a mistake as the user's to mend, and numbers as people write them.
package input

import (
	"errors"
	"fmt"
	"io/fs"
	"strconv"
	"strings"
	"unicode"
)

// Error is bad input, for which the command exits with status 2.
// Every field but Problem may be left out.
type Error struct {
	File    string // a path, or another origin such as a flag
	Line    int    // counted from 1
	Key     string
	Problem string // what is wrong, and the remedy
}

// Error returns "file:line: key: problem".
func (e *Error) Error() string {
	where := e.File
	if e.Line > 0 {
		where = fmt.Sprintf("%s:%d", e.File, e.Line)
		if e.File == "" {
			where = fmt.Sprintf("line %d", e.Line)
		}
	}
	var parts []string
	for _, part := range []string{where, e.Key, e.Problem} {
		if part != "" {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, ": ")
}

// Errorf returns bad input that has no position. It formats like [fmt.Errorf].
func Errorf(format string, args ...any) error {
	return &Error{Problem: fmt.Errorf(format, args...).Error()}
}

// IsBad reports whether err is, or wraps, bad input.
func IsBad(err error) bool {
	var bad *Error
	return errors.As(err, &bad)
}

// Reason returns why a file operation failed, without the operation and path.
func Reason(err error) string {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		err = failed.Err
	}
	return err.Error()
}

// BackslashRemedy ends an error about a Windows path in YAML's double quotes.
const BackslashRemedy = "in double quotes a backslash begins an escape, so write a Windows path in single quotes, without quotes, or with forward slashes"

// NoFileRemedy ends an error about a file that does not exist. A control character
// in its name is what YAML has made of the \t or \n of a path such as "C:\temp\new.csv".
func NoFileRemedy(path string) string {
	if strings.ContainsFunc(path, func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp) }) {
		return "the name has a control character: " + BackslashRemedy
	}
	return "check the name and the directory"
}

// Quote quotes a user's text for a message, cut short if it is long.
func Quote(text string) string {
	const longest = 60
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return strconv.Quote(text)
}
