package program

import (
	"context"
	"fmt"
	"sync"

	"nkpl/analysis/internal/core"
	"nkpl/analysis/message"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// A Loader returns the file at a canonical path. During one [Build] it must give
// the same answer for the same path. Its errors leave out the path.
type Loader func(path string) (*source.Source, error)

// Build runs root. It fails only if ctx is cancelled.
func Build(ctx context.Context, root *source.Source, load Loader) (*Program, error) {
	p := &Program{
		bindings: make(map[string][]*Binding, min(len(root.File.Stmts), 1<<13)),
		fields:   map[string]*field{},
		members:  map[*Step][]*Binding{},
	}
	p.Root, p.names = &Frame{Source: root, program: p}, sync.OnceValue(p.collectNames)
	b := builder{
		Program:      p,
		ctx:          ctx,
		load:         load,
		imports:      map[*core.Stmt]imported{},
		reported:     map[problemID]bool{},
		undefined:    map[*source.Source]map[string]bool{},
		enumerations: map[string]*enumeration{},
		memberships:  map[string]membership{},
		diagnosed:    map[*core.Stmt]int{},
		warned:       map[*core.Stmt]bool{},
		counts:       map[string]int{},
	}
	b.runFile(p.Root)
	b.finish()
	return p, ctx.Err()
}

type builder struct {
	*Program
	ctx       context.Context
	load      Loader
	imports   map[*core.Stmt]imported
	reported  map[problemID]bool
	undefined map[*source.Source]map[string]bool
	hasher    hasher

	// enumerations are found by their members' names, and memberships by one name.
	enumerations map[string]*enumeration
	memberships  map[string]membership
	typedFields  int
	// hasDoubts is set once a step may have to be blocked after the run.
	hasDoubts bool
	// rewrite is the program's first binding of that name, once all statements have run.
	rewrite *Binding
	// summary is that of the statement whose values were last looked at.
	summary *valueSummary
	// diagnosed has the bytes searched for wrong values, in all runs of each statement.
	diagnosed map[*core.Stmt]int
	// warned has the statements whose literals have had their warnings.
	warned map[*core.Stmt]bool
	// counts has the number of problems with values, by code.
	counts map[string]int
	// undefinedValues are the errors whose advice depends on a field's type.
	undefinedValues []undefinedValue

	// scopeUnknown is set once any name could have been bound without our knowing, as
	// after an import that failed. All later steps are then blocked.
	scopeUnknown bool
	// inDoubt is set while a sound statement runs that a broken one beside it may
	// have been a part of. Its steps are blocked.
	inDoubt bool
	// pastLimit is set past MaxSteps or MaxReferences. Loops and imports then stop.
	pastLimit       bool
	run, references int
	// emptyLoop is the innermost loop of the current statement that was empty.
	emptyLoop EmptyLoop

	// Steps and their Refs are allocated many at a time, from these blocks.
	stepBlock []Step
	refBlock  []*Binding

	effectStack []localEffect
	boundRefs   []*Binding
	typed       []*field
}

func (b *builder) runFile(frame *Frame) {
	b.Frames = append(b.Frames, frame)
	file := frame.Source.File
	if file.Refused != nil {
		b.report(Site{Frame: frame}.Problem(*file.Refused))
		b.scopeUnknown = true
	}
	var cutShort []source.Note // for the error that follows such a statement
	for index, stmt := range file.Stmts {
		if b.pastLimit && frame != b.Root {
			return
		}
		site := frame.Site(index)
		for _, diagnostic := range stmt.Diagnostics {
			problem := site.Problem(diagnostic)
			problem.Notes = append(problem.Notes, cutShort...)
			b.report(problem)
		}
		cutShort = nil
		if file.IsCutShort(index, func(name string) bool { return name == site.Name || b.bindings[name] != nil }) {
			cutShort = append(cutShort, site.Note(syntax.NextToken(site.text(), site.Body).Span,
				message.Prose("this statement is blocked, as the error may have cut it short")))
		}
		// A check that uses no variable of a loop means the same outside it.
		b.inDoubt = cutShort != nil || (site.Kind == syntax.Bind || site.Kind == syntax.Import) && file.MayBeLoopBody(index)
		switch {
		case stmt.Broken || b.pastLimit:
			b.addBlocked(site)
		case len(stmt.Loops) > 0:
			b.runLoops(site)
		default:
			b.runStatement(site, nil)
		}
		b.inDoubt = false
	}
}

// countStep counts a statement or an iteration against the limits, and reports
// whether it may run.
func (b *builder) countStep(site Site) bool {
	b.run++
	b.references += len(site.Names)
	if site.Kind == syntax.Declare {
		b.run += len(site.Declaration.Members) // Each costs as much as a definition.
	} else if len(site.ValueNodes) > 0 && len(site.Names) > 0 {
		b.references += b.summaryOf(site.Stmt).computations
	}
	switch {
	case b.pastLimit:
	case b.run > stepLimit:
		b.fail(site, site.head(), CodeLimit, "the program runs more than the "+describeStepLimit()+", counting loop iterations and imports")
	case b.references > MaxReferences:
		b.fail(site, site.head(), CodeLimit, fmt.Sprintf("the program's statements use names more than the limit of %d times, counting loop iterations and imports", MaxReferences))
	case b.run%256 != 0 || b.ctx.Err() == nil:
		return true
	}
	b.pastLimit, b.scopeUnknown = true, true
	return false
}

// head returns the span for a problem with the whole statement. For a loop, that is
// only its header.
func (s Site) head() syntax.Span {
	if len(s.Loops) > 0 {
		return syntax.Span{End: s.Loops[0].HighSpan.End}
	}
	return syntax.Span{End: s.Len}
}

func (b *builder) newStep(site Site, loop *Binding) *Step {
	if len(b.stepBlock) == 0 {
		b.stepBlock = make([]Step, min(8+len(b.Steps), 512))
	}
	if len(b.refBlock) < len(site.Names) {
		b.refBlock = make([]*Binding, len(site.Names)+min(8+len(b.Steps), 1024))
	}
	step, n := &b.stepBlock[0], len(site.Names)
	*step = Step{Site: site, Order: len(b.Steps), Loop: loop, Refs: b.refBlock[:n:n]}
	b.stepBlock, b.refBlock = b.stepBlock[1:], b.refBlock[n:]
	return step
}

// addBlocked adds a step for a statement that cannot run. Every name that the
// statement might have bound becomes invalid.
func (b *builder) addBlocked(site Site) {
	step := b.newStep(site, nil)
	step.Blocked, step.isUncertain = true, true
	for _, loop := range site.Loops {
		b.bind(&Binding{Name: loop.Var, Site: site, NameSpan: loop.VarSpan})
	}
	b.resolveWithoutErrors(step)
	b.Steps = append(b.Steps, step)
	switch site.Kind {
	case syntax.Bind:
		b.define(step, newBinding(step))
	case syntax.Import:
		b.scopeUnknown = true
	case syntax.Declare:
		if !site.Broken {
			b.declareBroken(step, site.Declaration.Fields, site.Declaration.Members)
		}
	}
	if site.Broken {
		b.declareHidden(step)
		b.scopeUnknown = b.scopeUnknown || site.Doubts.MayBindAny
		for _, binder := range site.Doubts.MayBind {
			if site.Kind != syntax.Bind || binder.Name != site.Name {
				b.bind(&Binding{Name: binder.Name, Site: site, NameSpan: binder.Span, Step: step})
			}
		}
	}
}

func (b *builder) runStatement(site Site, loop *Binding) {
	if loop == nil && !b.countStep(site) {
		b.addBlocked(site)
		return
	}
	step := b.newStep(site, loop)
	if site.Kind == syntax.Import {
		b.scopeUnknown = b.scopeUnknown || b.inDoubt
		b.runImport(step)
		return
	}
	step.isUncertain = b.scopeUnknown || b.inDoubt
	valid := b.resolve(step)
	if site.Kind == syntax.Declare {
		b.runDeclaration(step, valid)
		return
	}
	valid = b.noteFields(step) && valid
	var binding *Binding
	if site.Kind == syntax.Bind {
		binding = newBinding(step)
	}
	if valid && step.isValue() {
		valid = b.evaluateStep(step, binding)
	} else if valid {
		var found effect
		if found, valid = b.checkPredicates(step); binding != nil {
			binding.Kind, binding.effect = Policy, found
		}
	}
	step.Blocked = !valid || step.isUncertain
	b.Steps = append(b.Steps, step)
	if binding != nil {
		b.define(step, binding)
	}
}

// newBinding returns what a Bind statement binds, as yet without a meaning.
func newBinding(step *Step) *Binding {
	return &Binding{Name: step.Name, Site: step.Site, NameSpan: step.NameSpan, Step: step}
}

func (b *builder) define(step *Step, binding *Binding) {
	if step.Blocked {
		binding.Kind = Invalid
	}
	step.Binds = binding
	b.bind(binding)
}

func (b *builder) bind(binding *Binding) {
	binding.from = int32(len(b.Steps))
	b.bindings[binding.Name] = append(b.bindings[binding.Name], binding)
}

// current returns what name means now, and counts the use.
func (b *builder) current(name string) *Binding {
	history := b.bindings[name]
	if len(history) == 0 {
		return nil
	}
	binding := history[len(history)-1]
	binding.Uses++
	return binding
}
