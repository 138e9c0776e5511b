package mask

// mostRemembered secrets fill one generation of a Memory.
const mostRemembered = 16 << 10

// Memory has the latest secrets that callers and operators gave, so that no log repeats one, whichever call or
// service writes it. The zero value is empty.
type Memory struct {
	newer, older map[string]bool
}

// Add remembers some digits, unless they are too few to be a secret.
func (m *Memory) Add(text string) {
	digits := DigitsOf(text)
	if len(digits) < ShortestSecret {
		return
	}
	if m.newer == nil || len(m.newer) == mostRemembered {
		m.older = m.newer
		m.newer = map[string]bool{}
	}
	m.newer[digits] = true
}

func (m *Memory) has(digits string) bool { return m.newer[digits] || m.older[digits] }

// Hide crosses out each run of digits that is a secret, or two of them, as a card and its PIN are.
func (m *Memory) Hide(text string) string {
	if len(m.newer) == 0 {
		return text
	}
	return Runs(text, func(run string) string {
		for cut := ShortestSecret; cut <= len(run); cut++ {
			if m.has(run[:cut]) && (cut == len(run) || m.has(run[cut:])) {
				return Crossed(run)
			}
		}
		return run
	})
}
