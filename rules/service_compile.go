package rules

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/cordboard/cordboard/dsl"
)

// serviceSettings are the verbs that describe a service, ahead of its statements.
var serviceSettings = []string{"key", "start", "switch", "instances"}

func (c *compiler) compileServices() {
	p := c.policy
	for _, d := range c.services {
		c.value(d.Name.Value, &valueType{kind: nameKind}, "service")
		if first := p.Service(d.Name.Text); first != nil {
			c.duplicate(d.Name.Value, "service", first.Pos)
			continue
		}
		p.services[d.Name.Lower()] = &Service{Name: d.Name.Text, Pos: d.Name.Pos, source: d}
	}
	for _, s := range p.Services() {
		c.compileWithCallees(s)
		if s.Task {
			continue
		}
		if first := p.serviceKeys[s.Key]; first != nil {
			c.Report(s.Pos, "duplicate", fmt.Sprintf("%v has this key too, at %s", first, c.Where(first.Pos)))
		}
		p.serviceKeys[s.Key] = s
	}
}

// compileWithCallees compiles a service after those that it runs. It keeps a stack of its own, since a
// chain of them may be as long as the policy.
func (c *compiler) compileWithCallees(first *Service) {
	type visit struct {
		service *Service
		callees []*Service
	}
	var stack []visit
	enter := func(s *Service) {
		if s.state == unflattened {
			s.state = underway
			stack = append(stack, visit{s, c.appendCallees(nil, s.source.Body.Statements)})
		}
	}
	enter(first)
	for len(stack) > 0 {
		top := &stack[len(stack)-1]
		if len(top.callees) == 0 {
			c.compileService(top.service)
			stack = stack[:len(stack)-1]
			continue
		}
		next := top.callees[0]
		top.callees = top.callees[1:]
		enter(next)
	}
}

func (c *compiler) appendCallees(callees []*Service, statements []dsl.Statement) []*Service {
	for i := range statements {
		st := &statements[i]
		if st.Verb.Is(string(BlockRun)) && st.Text != nil {
			if callee := c.policy.Service(st.Text.Text); callee != nil {
				callees = append(callees, callee)
			}
		}
		if st.Body != nil {
			callees = c.appendCallees(callees, st.Body.Statements)
		}
		if st.Else != nil {
			callees = c.appendCallees(callees, st.Else.Statements())
		}
	}
	return callees
}

func (c *compiler) compileService(s *Service) {
	c.locals = newLocals(s)
	statements, f := c.describeService(s), &flow{compiler: c, service: s}
	start := way{phase: setUp, defined: c.locals.defined}
	if s.Task {
		start.phase = noCall
	}
	f.finish(f.statements(start, statements), s.source.Body.Close.Pos, "this service")
	s.summarize()
	s.state, s.source, c.locals = flattened, nil, nil
	c.calleesFirst = append(c.calleesFirst, s)
}

// summarize gives a service the text that it is compared by, and names each of its tables once.
func (s *Service) summarize() {
	var text strings.Builder
	for _, in := range s.Code {
		fmt.Fprintln(&text, in.Text, in.Next, in.Shares)
	}
	s.text += text.String()
	s.tables = withoutRepeats(s.tables)
}

// describeService reads the settings, and returns the statements after them.
func (c *compiler) describeService(s *Service) []dsl.Statement {
	statements := s.source.Body.Statements
	var given []dsl.Setting
	for ; len(statements) > 0 && slices.Contains(serviceSettings, statements[0].Verb.Lower()); statements = statements[1:] {
		st := &statements[0]
		if st.Text == nil || st.Body != nil || st.Else != nil {
			c.Report(st.Verb.Pos, "setting", st.Verb.Lower()+" takes a value, and nothing else")
			continue
		}
		given = append(given, dsl.Setting{Name: st.Verb, Values: slices.Concat(st.Text.Items()...)})
		s.text += st.Verb.Lower() + st.Text.Text
	}
	settings := c.settings("service", s.source.Name, given)
	s.Key = int(crc32.ChecksumIEEE([]byte(strings.ToLower(s.Name))) & math.MaxInt32)
	if key, isGiven := settings.typed("key", countType); isGiven {
		s.Key = key.Int
	}
	instances, _ := settings.typed("instances", intType(1, 1_000_000))
	s.Switch = c.policy.Parameter("INPARM", "DEFAULT_SWITCH").Target
	if name, isGiven := settings.one("switch"); isGiven {
		s.Switch, _ = c.row(c.policy.Table("INPEER"), name)
	}
	start := settings.list("start")
	s.Instances, s.Task = instances.Int, len(start) > 0
	switch {
	case len(start) == 0 && settings.has("switch"):
		settings.refuse("switch", "only a service with start names a switch; any other acts on the one that asks")
	case len(start) == 0, len(start) == 1 && start[0].Is("manual"):
	case len(start) == 2 && start[0].Is("daily") && minuteOfDay(start[1].Text) >= 0:
		s.Daily = new(time.Duration(minuteOfDay(start[1].Text)) * time.Minute)
	default:
		settings.refuse("start", "write start manual, or start daily 07:00")
	}
	return statements
}

// minuteOfDay reads HH:MM, or returns -1.
func minuteOfDay(text string) int {
	t, err := time.Parse("15:04", text)
	if err != nil {
		return -1
	}
	return t.Hour()*60 + t.Minute()
}

// way is all that is known where some paths through a service have led. The zero way is unreachable.
type way struct {
	phase   phase
	defined uint64 // a bit for each variable that has a value
	exits   *exits // that lead here
}

// exits is one outcome of an instruction, or else two sets of them, so that paths join at no cost.
type exits struct {
	instruction, outcome int
	first, second        *exits
}

func (e *exits) and(other *exits) *exits {
	if e == nil || other == nil {
		return cmp.Or(e, other)
	}
	return &exits{first: e, second: other}
}

func (e *exits) leadTo(code []Instruction, target int) {
	for ; e != nil && e.first != nil; e = e.first {
		e.second.leadTo(code, target)
	}
	if e != nil {
		code[e.instruction].Next[e.outcome] = target
	}
}

func (p way) join(other way) way {
	switch {
	case p.phase == 0:
		return other
	case other.phase == 0:
		return p
	}
	return way{p.phase | other.phase, p.defined & other.defined, p.exits.and(other.exits)}
}

// flow turns statements into instructions, and follows every path through them.
type flow struct {
	*compiler
	service   *Service
	attempts  []attempt // that the statement in hand is within
	inHandler bool
	event     Event          // of that handler
	namesakes map[string]int // how many statements have had each identity
}

// identify names a statement by what it keeps count of, and by its turn among those that count the same.
func (f *flow) identify(in *Instruction, what ...string) {
	name := fmt.Sprintf("%s %s %q", strings.ToLower(f.service.Name), in.Block, what)
	if f.namesakes == nil {
		f.namesakes = map[string]int{}
	}
	f.namesakes[name]++
	in.Identity = fmt.Sprint(name, f.namesakes[name])
}

// identifyBlock leaves out a limit's count and a queue's lines, so that to change those is no fresh start.
func (f *flow) identifyBlock(in *Instruction, text *dsl.Raw) {
	if in.Block != BlockLimit && in.Block != BlockQueue {
		return
	}
	var what []string
	for _, piece := range text.Split("to", "per", "lines", "size", "for", "play") {
		if word := piece.Separator.Text; word == "" || word == "per" {
			what = append(what, strings.Fields(piece.Text)...)
		}
	}
	f.identify(in, what...)
}

type attempt struct {
	instruction int
	phase       phase
}

// emit adds an instruction at the end of a path, and returns the path from each of its outcomes.
func (f *flow) emit(from way, in Instruction, outcomes int) []way {
	code := &f.service.Code
	from.exits.leadTo(*code, len(*code))
	paths := make([]way, outcomes)
	for i := range paths {
		paths[i] = way{from.phase, from.defined, &exits{instruction: len(*code), outcome: i}}
	}
	in.Next = make([]int, outcomes)
	*code = append(*code, in)
	return paths
}

func (f *flow) statements(p way, statements []dsl.Statement) way {
	for i := range statements {
		st := &statements[i]
		if p.phase == 0 {
			f.Report(st.Verb.Pos, "unreachable", "no path leads to this statement")
			break
		} else {
			f.locals.defined = p.defined
			p = f.statement(p, st)
		}
	}
	return p
}

// finish ends the paths that are left, unless a call would be left waiting.
func (f *flow) finish(p way, at dsl.Pos, what string) {
	if p.phase&waiting != 0 && !f.locals.unsound {
		f.Report(at, "open-path", fmt.Sprintf("a path through %s ends here, and leaves the call waiting; end it with connect, continue or release", what))
	}
	if p.phase != 0 {
		f.emit(p, Instruction{Block: BlockDone, Pos: at, Text: "done"}, 0)
	}
}

func statementText(st *dsl.Statement) string {
	if st.Text == nil {
		return st.Verb.Lower()
	}
	return st.Verb.Lower() + " " + oneLine(st.Text.Expression())
}

func (f *flow) statement(p way, st *dsl.Statement) way {
	in := Instruction{Block: Block(st.Verb.Lower()), Pos: st.Verb.Pos, Text: statementText(st), Slot: -1}
	text := &dsl.Raw{Value: dsl.Value{Pos: st.Verb.Pos}}
	if st.Text != nil {
		text = st.Text
	}
	f.noteEventFields(&in)
	switch in.Block {
	case "let":
		return f.let(p, in, st, text)
	case BlockSet:
		return f.set(p, in, st, text)
	case BlockIf:
		return f.branch(p, in, st, text)
	case BlockDistribute:
		return f.distribute(p, in, st, text)
	case BlockAttempt:
		return f.attempt(p, in, st, text)
	case BlockRetry:
		return f.retry(p, in, st)
	case BlockRun:
		return f.run(p, in, st, text)
	case BlockOn:
		return f.handler(p, in, st, text)
	default:
		return f.block(p, in, st, text, nil)
	}
}

// giveUp carries on after a statement that is past understanding, and keeps its echoes quiet.
func (f *flow) giveUp(p way) way {
	f.locals.unsound = true
	return p
}

func (f *flow) misshapen(p way, at dsl.Pos, usage string) way {
	f.Report(at, "statement", "the form of this statement is: "+usage)
	return f.giveUp(p)
}

// block compiles a statement that has a form. Name is the variable that takes its result, if any does.
func (f *flow) block(p way, in Instruction, st *dsl.Statement, text *dsl.Raw, name *dsl.Value) way {
	if in.Block == "retrieve" {
		in.Block = BlockTranslate
	}
	form, known := statementForms[in.Block]
	switch {
	case slices.Contains(serviceSettings, string(in.Block)):
		f.Report(in.Pos, "statement", string(in.Block)+" belongs at the top of the service")
		return p
	case !known:
		verbs := []string{"let", "set", "if", "distribute", "attempt", "retry", "run", "on", "retrieve"}
		for block := range statementForms {
			verbs = append(verbs, string(block))
		}
		f.Unknown(st.Verb.Value, "statement", append(verbs, serviceSettings...))
		return f.giveUp(p)
	case p.phase&^form.phases != 0:
		f.Report(in.Pos, "statement", fmt.Sprintf("%s cannot be used here: %s", in.Block, whyNot(p.phase&^form.phases)))
	}
	faults := f.Count()
	if !f.operands(&in, form, text) {
		f.misshapen(p, in.Pos, form.usage)
	}
	if f.Count() > faults {
		f.locals.unsound = true
	} else {
		f.checkValues(&in)
	}
	f.identifyBlock(&in, text)
	f.noteNeeds(&in, form)
	var defines uint64
	if name != nil {
		defines = f.declareResult(&in, form, *name)
	}
	f.noteEffect(in.Block, form)
	paths := f.emit(p, in, len(form.outcomes))
	if len(paths) > 0 {
		paths[0].defined |= defines
		if in.Block == BlockDial {
			paths[0].phase = connected
		}
	}
	if in.Block == BlockScreen && len(text.Split("not")) > 1 && st.Body == nil {
		paths[0], paths[1] = paths[1], paths[0]
	}
	return f.outcomes(paths, form.outcomes, st)
}

func whyNot(p phase) string {
	switch {
	case p&noCall != 0:
		return "there is no call"
	case p&setUp != 0:
		return "a call waits for its instruction"
	case p&connected != 0:
		return "the call has been answered"
	}
	return "the call does not wait for this handler"
}

func (f *flow) noteEffect(b Block, form statementForm) {
	s := f.service
	s.acts = s.acts || form.phases != anyPhase && b != BlockContinue || b == BlockGap || b == BlockFilter
	s.reroutes = s.reroutes || form.phases == setUp && !f.inHandler
}

// outcomes follows each outcome into its arm, or into else.
func (f *flow) outcomes(paths []way, names []string, st *dsl.Statement) (after way) {
	switch {
	case len(paths) < 2 && (st.Body != nil || st.Else != nil):
		f.Report(st.Verb.Pos, "statement", "this statement has one outcome at most, so it takes neither braces nor else")
		fallthrough
	case len(paths) < 2:
		return append(paths, way{})[0]
	case st.Body == nil && names[0] == "less":
		if !f.locals.unsound {
			f.Report(st.Verb.Pos, "statement", "no outcome of compare is the usual one, so it needs arms: { less { ... } equal { ... } greater { ... } }")
		}
		f.locals.unsound = true
	case st.Body == nil:
		after, paths[0] = paths[0], way{}
	}
	for i := 0; st.Body != nil && i < len(st.Body.Statements); i++ {
		arm, entry := &st.Body.Statements[i], way{}
		for _, label := range f.labels(arm) {
			switch at := slices.Index(names, label.Lower()); {
			case at < 0:
				f.Unknown(label, "outcome", names)
				f.locals.unsound = true
			case paths[at].phase == 0:
				f.Report(label.Pos, "duplicate", "this outcome is handled already")
			default:
				entry, paths[at] = entry.join(paths[at]), way{}
			}
		}
		after = after.join(f.arm(entry, arm))
	}
	var rest way
	var unhandled []string
	for i, p := range paths {
		rest = rest.join(p)
		if p.phase != 0 {
			unhandled = append(unhandled, names[i])
		}
	}
	return after.join(f.otherwise(rest, st, strings.Join(unhandled, " or ")))
}

func (f *flow) labels(arm *dsl.Statement) []dsl.Value {
	if arm.Text == nil {
		return []dsl.Value{arm.Verb.Value}
	}
	return append([]dsl.Value{arm.Verb.Value}, slices.Concat(arm.Text.Items()...)...)
}

func (f *flow) arm(entry way, arm *dsl.Statement) way {
	switch {
	case entry.phase == 0:
		return entry
	case arm.Body == nil || arm.Else != nil:
		return f.misshapen(entry, arm.Verb.Pos, "OUTCOME, ... { ... }")
	}
	return f.statements(entry, arm.Body.Statements)
}

func (f *flow) otherwise(rest way, st *dsl.Statement, what string) way {
	switch {
	case st.Else != nil:
		return f.statements(rest, st.Else.Statements())
	case rest.phase != 0 && !f.locals.unsound:
		f.Report(st.Verb.Pos, "unhandled", fmt.Sprintf("nothing handles the outcome %s; add else, or else { } to go on regardless", what))
		f.locals.unsound = true
	}
	return rest
}
