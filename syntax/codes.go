package syntax

// CodeFileTooLarge is the code of [File.Refused] for a text that is past a limit.
const CodeFileTooLarge = "file-too-large"

// The codes of the parser's other diagnostics. Other programs match on codes, so
// they never change. docs/language.md explains each.
const (
	codeBadAddress        = "bad-address"
	codeBadArithmetic     = "bad-arithmetic"
	codeBadCharacter      = "bad-character"
	codeBadDeclaration    = "bad-declaration"
	codeBadEncoding       = "bad-encoding"
	codeBadLoop           = "bad-loop"
	codeBadName           = "bad-name"
	codeBadNumber         = "bad-number"
	codeBadPath           = "bad-path"
	codeBadRange          = "bad-range"
	codeBadTest           = "bad-test"
	codeBadType           = "bad-type"
	codeIndentedAfterFor  = "indented-after-for"
	codeMissingAt         = "missing-at"
	codeMissingComma      = "missing-comma"
	codeMissingEquals     = "missing-equals"
	codeMissingField      = "missing-field"
	codeMissingOperand    = "missing-operand"
	codeMissingOperator   = "missing-operator"
	codeMissingRelation   = "missing-relation"
	codeMissingValue      = "missing-value"
	codeMisspeltKeyword   = "misspelt-keyword"
	codeNotAStatement     = "not-a-statement"
	codeNumberAsPolicy    = "number-as-policy"
	codeNumberTooLarge    = "number-too-large"
	codeOldDialect        = "old-dialect"
	codePrecedence        = "precedence"
	codeReservedWord      = "reserved-word"
	codeStatementTooLarge = "statement-too-large"
	codeTooDeep           = "too-deep"
	codeUnclosedBrace     = "unclosed-brace"
	codeUnclosedParen     = "unclosed-paren"
	codeUnexpectedToken   = "unexpected-token"
	codeUnmatchedParen    = "unmatched-paren"
)
