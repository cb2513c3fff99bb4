package syntax

// ParseInParts parses text as a large one is, cut at every gap bytes or so.
func ParseInParts(text string, gap int) *File { return parseParts(text, cuts(text, gap)) }

// OnCores is onCores.
var OnCores = onCores

// ParseWithMinRows parses text with unions taken for tables from n rows on.
func ParseWithMinRows(text string, n int) *File {
	defer func(usual int) { minRows = usual }(minRows)
	minRows = n
	return Parse(text)
}
