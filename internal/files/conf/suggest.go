package conf

import (
	"fmt"
	"strings"
)

// Suggest returns the choice that word most likely misspells or shortens,
// or "" if none is close.
func Suggest(word string, choices []string) string {
	const shortestPart = 3
	word = fold(word)
	best, least := "", 0
	for _, choice := range choices {
		name := fold(choice)
		if len(word) > 2*len(name)+shortestPart {
			continue
		}
		edits := editDistance(word, name)
		related := min(len(word), len(name)) >= shortestPart && (strings.Contains(name, word) || strings.Contains(word, name))
		if (related || edits <= (max(len(word), len(name))+1)/3) && (best == "" || edits < least) {
			best, least = choice, edits
		}
	}
	return best
}

func didYouMean(word string, choices []string) string {
	if choice := Suggest(word, choices); choice != "" {
		return fmt.Sprintf("; did you mean %q?", choice)
	}
	return ""
}

// editDistance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			change := d[i-1][j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			d[i][j] = min(change, d[i-1][j]+1, d[i][j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
