package ranks

import (
	"bytes"
	"io"
	"regexp"
	"strings"
	"sync"
)

// remarks keeps what a launcher itself prints, so that a failure gives one message and not a page of them.
type remarks struct {
	mutex sync.Mutex
	lines []string
}

var (
	// Open MPI puts its remarks between two such lines, and the others are known by how they begin.
	rule      = strings.Repeat("-", 74)
	ofItself  = regexp.MustCompile(`^(={74,}|=   |YOUR APPLICATION TERMINATED|This typically refers|Please see the FAQ|Abort\(|\[(mpiexec|proxy|cli_)|\[[\w.-]+:\d+\] |\[[\w.-]+\]\[\[)`)
	theReason = regexp.MustCompile(`process rank \d+ .*?exited on signal \d+ \(.*?\)|YOUR APPLICATION TERMINATED WITH THE EXIT STRING: .*?\)`)
)

func (r *remarks) gist() string {
	const longest = 500
	r.mutex.Lock()
	defer r.mutex.Unlock()
	text := strings.Join(strings.Fields(strings.Join(r.lines, " ")), " ")
	if reason := theReason.FindString(text); reason != "" {
		return reason
	}
	return text[:min(len(text), longest)]
}

// sieve passes on the lines of one stream that are not remarks.
type sieve struct {
	*remarks
	out     io.Writer
	partial []byte
	between bool
}

func (r *remarks) from(out io.Writer) *sieve { return &sieve{remarks: r, out: out} }

func (s *sieve) Write(data []byte) (int, error) {
	s.partial = append(s.partial, data...)
	for end := bytes.IndexByte(s.partial, '\n'); end >= 0; end = bytes.IndexByte(s.partial, '\n') {
		s.sort(s.partial[:end+1])
		s.partial = s.partial[end+1:]
	}
	return len(data), nil
}

func (s *sieve) flush() { s.sort(s.partial) }

func (s *sieve) sort(line []byte) {
	const mostKept = 200
	switch text := strings.TrimSpace(string(line)); {
	case text == rule:
		s.between = !s.between
	case s.between || ofItself.MatchString(text):
		s.mutex.Lock()
		defer s.mutex.Unlock()
		if len(s.lines) < mostKept {
			s.lines = append(s.lines, strings.Trim(text, "= "))
		}
	case text != "":
		_, _ = s.out.Write(line) // a closed pipe must not end the run
	}
}
