package syntax

// The codes of the parser's diagnostics. Other programs match on them, so they
// never change; docs/language.md explains each.
const (
	CodeBadCharacter      = "bad-character"
	CodeBadEncoding       = "bad-encoding"
	CodeBadLoop           = "bad-loop"
	CodeBadNumber         = "bad-number"
	CodeBadPath           = "bad-path"
	CodeBadRange          = "bad-range"
	CodeBadTest           = "bad-test"
	CodeFileTooLarge      = "file-too-large"
	CodeIndentedAfterFor  = "indented-after-for"
	CodeMissingAt         = "missing-at"
	CodeMissingEquals     = "missing-equals"
	CodeMissingField      = "missing-field"
	CodeMissingOperand    = "missing-operand"
	CodeMissingOperator   = "missing-operator"
	CodeMissingRelation   = "missing-relation"
	CodeMissingValue      = "missing-value"
	CodeMisspeltKeyword   = "misspelt-keyword"
	CodeNotAStatement     = "not-a-statement"
	CodeNumberAsPolicy    = "number-as-policy"
	CodeNumberTooLarge    = "number-too-large"
	CodeOldDialect        = "old-dialect"
	CodePrecedence        = "precedence"
	CodeReservedWord      = "reserved-word"
	CodeStatementTooLarge = "statement-too-large"
	CodeTooDeep           = "too-deep"
	CodeUnclosedParen     = "unclosed-paren"
	CodeUnexpectedToken   = "unexpected-token"
	CodeUnmatchedParen    = "unmatched-paren"
)
