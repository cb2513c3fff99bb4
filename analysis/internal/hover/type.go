package hover

import (
	"nkpl/analysis/internal/describe"
	"nkpl/analysis/internal/shorten"
	"nkpl/analysis/message"
	"nkpl/syntax"
	"nkpl/syntax/value"
)

// describeType tells a field's type, and where it comes from.
func (w *writer) describeType(field string) {
	switch d := w.Plan.Program.Declaration(field); {
	case d == nil:
		w.say("`@%s` has no type, so it holds any integer.", field)
	case d.IsInferred && d.Type.Class == value.IPType && d.WidenedSite.Stmt != nil:
		w.say("`@%s : ip`, inferred from `%s` at %s and `%s` at %s.", field, describe.Excerpt(d.Site, d.Span, shorten.Excerpt), w.place(d.Site),
			describe.Excerpt(d.WidenedSite, d.WidenedSpan, shorten.Excerpt), w.place(d.WidenedSite))
	case d.IsInferred:
		w.say("`@%s : %s`, inferred from `%s` at %s.", field, d.TypeText(), describe.Excerpt(d.Site, d.Span, shorten.Excerpt), w.place(d.Site))
	default:
		w.say("`@%s : %s`, declared at %s.", field, d.TypeText(), w.place(d.Site))
	}
}

// typeHelp says which values each type that is written as a word has.
var typeHelp = map[value.Class]string{
	value.IPv4Type:      "IPv4 addresses, such as `10.0.0.1`",
	value.IPv6Type:      "IPv6 addresses, such as `2001:db8::1`",
	value.IPType:        "both IPv4 and IPv6 addresses, with none in common",
	value.MACType:       "MAC addresses, such as `02:00:5e:10:00:01`",
	value.InterfaceType: "interface names of up to 15 bytes, such as `\"eth0\"`, and `\"\"` for none",
}

// describeDeclaration is the hover for any token of a `field` statement.
func (w *writer) describeDeclaration() {
	declaration, word := w.step.Declaration, syntax.Canonical(w.token.In(w.text()))
	help, isWord := typeHelp[declaration.Class]
	switch _, isInValue := w.valueNode(); {
	case w.token.Kind == syntax.TokField:
		w.describeType(word[len("@"):])
		w.describeField(word[len("@"):])
	case w.token.Start == w.step.Body:
		w.describeOperator()
	case w.token.Start < declaration.TypeSpan.Start:
	case isWord:
		w.sayAfter("Type", " `%s`: %s.", word, message.Literal(help))
	case isInValue:
		w.describeOperand("")
	case declaration.Class == value.Enumeration:
		for _, member := range w.Plan.Program.Members(w.step) {
			if member.NameSpan == w.token.Span && member.HoldsValues() {
				w.describeValue(member)
			}
		}
	case w.token.Kind == syntax.TokName:
		if binding := w.Plan.Program.Lookup(word, w.step.Order); binding != nil && binding.HoldsValues() {
			w.describeValue(binding)
		}
	}
}
