package lower

import "nkpl/syntax"

// Help tells a reader about one construct of the language.
type Help struct {
	Name string
	// Meaning continues a sentence that starts with the name.
	Meaning string
	// Grouping is a sentence about the construct's precedence, or is empty.
	Grouping string
}

// Spelling returns the ways to write an operator or a keyword, given one of them.
func Spelling(word string) syntax.Spelling {
	kind := syntax.NextToken(word, 0).Kind
	switch {
	case word == syntax.TokIn.Spelling().ASCII:
		return syntax.TokIn.Spelling()
	case kind == syntax.TokName: // a keyword that is not reserved
		return syntax.Spelling{Unicode: word, ASCII: word}
	}
	return kind.Spelling()
}

// HelpFor returns the help for an operator or a keyword, in any of its spellings.
func HelpFor(word string) (Help, bool) {
	help, ok := descriptions[Spelling(word).Unicode]
	return help, ok
}

const (
	asFarRight   = "It reaches as far right as it can."
	amongBoolean = "It binds tighter than `⋅` and `∪`, and groups to the left with `∩`, `∖` and `⊕`."
)

// descriptions has each construct under the usual spelling of its operator or keyword.
var descriptions = map[string]Help{
	"⊥":        {"Drop", "passes no packet", ""},
	"⊤":        {"Skip", "passes every packet unchanged", ""},
	"δ":        {"Dup", "records the packet in its trace, so that checks compare paths", ""},
	"=":        {"Test", "passes the packets whose field has this value, or one in this set", ""},
	"≠":        {"Negated test", "passes the packets whose field has any other value of its type", ""},
	"←":        {"Assignment", "sets the field to this value, or to each value in this set", ""},
	"∈":        {"Set test", "passes the packets whose field has a value in the set; a range includes both its ends", ""},
	"∉":        {"Negated set test", "passes the packets whose field has a value of its type that is not in the set", ""},
	"rangesum": {"Range test", "passes the packets whose field is in the range, both ends included", ""},
	"rewrite":  {"Rewrite", "sets the bits of the field that the prefix or the mask fixes, and keeps the others", ""},
	"field":    {"Declaration", "says which values these fields can hold, in the whole program", ""},
	"?":        {"Test mark", "changes nothing", ""},
	"¬":        {"Negation", "passes the packets that the predicate drops", "It binds tightest of all operators."},
	"⋆":        {"Star", "runs its operand any number of times, zero included", "It binds tighter than every infix operator."},
	"∩":        {"Intersection", "has the traces that both operands have", amongBoolean},
	"∖":        {"Difference", "has the traces of the left operand that the right lacks", amongBoolean},
	"⊕":        {"Symmetric difference", "has the traces that just one operand has", amongBoolean},
	"⋅":        {"Sequence", "runs the right operand on each output of the left", "It binds tighter than `∪`, and looser than `∩`, `∖` and `⊕`."},
	"∪":        {"Union", "runs every operand on a copy of the packet", "It binds loosest of the infix operators."},
	"forward":  {"Forward set", "passes the packets that its operand can put out", asFarRight},
	"backward": {"Backward set", "passes the inputs for which its operand has a trace", asFarRight},
	"exists":   {"Exists", "passes a packet if the predicate does for some value of each listed field", asFarRight},
	"forall":   {"For all", "passes a packet if the predicate does for every value of each listed field", asFarRight},

	"≡": {"Equivalence", "holds if both sides have the same traces for every input", ""},
	"≢": {"Inequivalence", "holds if some input has a trace on one side only", ""},
	"⊑": {"Inclusion", "holds if every trace of the left side is one of the right", ""},
}
