package syntax

// ParseInParts parses text as a large one is parsed, split every gap bytes or so.
func ParseInParts(text string, gap int) *File { return parseParts(text, splitPoints(text, gap)) }

// RunInParallel is runInParallel.
var RunInParallel = runInParallel

// ParseWithFastPathFrom parses text, and tries the fast path for unions after n branches.
func ParseWithFastPathFrom(text string, n int) *File {
	defer func(usual int) { fastPathFrom = usual }(fastPathFrom)
	fastPathFrom = n
	return Parse(text)
}

// The private codes and limits that tests name.
const (
	CodeBadCharacter      = codeBadCharacter
	CodeBadEncoding       = codeBadEncoding
	CodeBadPath           = codeBadPath
	CodeOldDialect        = codeOldDialect
	CodePrecedence        = codePrecedence
	CodeStatementTooLarge = codeStatementTooLarge
	CodeUnexpectedToken   = codeUnexpectedToken
	MaxStatements         = maxStatements
	MaxValueNodes         = maxValueNodes
	MaxNodes              = maxNodes
)
