// Package hover tells what is at a place in a file: an expression's packet sets
// and its flow inside checks, or the meaning of a value, field, operator or
// check. It works in byte offsets and knows no protocol.
package hover

import (
	"context"
	"time"

	"nkpl/analysis/internal/compile"
	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/program"
	"nkpl/analysis/internal/verdict"
	"nkpl/analysis/message"
	"nkpl/analysis/source"
	"nkpl/syntax"
)

// SetsAction is the title of the code action that opens [Document.Sets].
const SetsAction = "Open the full packet sets"

// A Document is a file as part of a program.
type Document struct {
	Plan   *compile.Plan
	Source *source.Source
	// Verdict returns the verdict of a run of a check, without waiting. If there is
	// none yet, it returns nil and a word that says why, such as "running".
	Verdict func(*program.Step) (v *verdict.Verdict, status string)
	// Retract, if set, is told of a verdict that an internal error has overturned.
	Retract func(check *program.Step, old, unknown *verdict.Verdict)
	Report  describe.Options
	// Timeout replaces [DefaultTimeout] if it is positive.
	Timeout time.Duration
}

// A Hover is a text about a span of the file.
type Hover struct {
	Span syntax.Span
	Text
}

// At returns the hover for an offset, or nil. Whatever the engine cannot give in
// time is marked as missing. It fails only if ctx ends.
func (d Document) At(ctx context.Context, offset uint32) (*Hover, error) {
	if span, binding := d.usedInBroken(offset); binding != nil {
		definition := binding.Step
		name := syntax.Token{Kind: syntax.TokName, Span: binding.NameSpan}
		h, err := d.about(ctx, subject{runs: []*program.Step{definition}, step: definition, token: name, isViaName: true})
		if h != nil {
			h.Span = span
		}
		return h, err
	}
	s, ok := d.subjectAt(offset)
	if !ok || !s.hasToken {
		return nil, nil
	}
	return d.about(ctx, s)
}

func (d Document) about(ctx context.Context, s subject) (*Hover, error) {
	timeout := d.Timeout
	if timeout <= 0 {
		timeout = DefaultTimeout
	}
	w := &writer{Document: d, subject: s, ctx: ctx, deadline: time.Now().Add(timeout), span: s.token.Span}
	w.describe()
	if w.hasCut {
		w.rule()
		w.say("The code action “%s” has them whole.", SetsAction)
	}
	if ctx.Err() != nil || len(w.blocks) == 0 {
		return nil, ctx.Err()
	}
	return &Hover{w.span.Shift(s.step.Offset), w.Text}, nil
}

// Sets returns the sets of the hover at an offset as a text file, or "". No set is
// cut, and each may take all the time that the plan's limits allow.
func (d Document) Sets(ctx context.Context, offset uint32) (string, error) {
	s, ok := d.expressionAt(offset)
	if !ok {
		return "", nil
	}
	w := &writer{Document: d, subject: s, ctx: ctx, isWhole: true}
	w.say("The packet sets of %s, at %s.", w.excerpt(s.step.Nodes[s.node].Span, maxHeading), w.place(s.step.Site))
	w.describeSets()
	return w.Plain() + "\n", ctx.Err()
}

// A writer writes one hover.
type writer struct {
	Document
	subject
	Text
	ctx      context.Context
	deadline time.Time
	// hasGivenUp is set once a flow has cost too much.
	hasGivenUp bool
	// isWhole removes the deadline and the limit on sizes. hasCut is set once either
	// of those has cut a set short.
	isWhole, hasCut bool
	// span is what the hover is about. It counts from the statement's start.
	span syntax.Span
}

func (w *writer) describe() {
	step := w.step
	switch {
	case w.hasNode:
		w.describeNode()
	case step.Kind == syntax.Declare:
		w.describeDeclaration()
	case w.token.Kind == syntax.TokCheck:
		w.describeCheck()
	case w.token.Kind.IsRelation():
		w.describeOperator()
		w.rule()
		w.describeCheck()
	case step.Kind == syntax.Bind && w.token.Span == step.NameSpan:
		w.describeDefinition()
	case w.token.Kind == syntax.TokName:
		w.describeLoopName()
	}
}

// place returns "line 3", or "file.nkpl:3" for another file than the document.
func (w *writer) place(site program.Site) message.Text {
	line := site.Source().Line(site.Offset)
	if site.Source().Path == w.Source.Path {
		return message.Format("line %d", line)
	}
	return message.Place(site.Source().Name(), line)
}
