package lsp

import (
	"fmt"
	"regexp"
	"strings"

	"go.lsp.dev/uri"
	"pgregory.net/rapid"

	"nkpl/internal/fakeeditor"
	"nkpl/internal/files"
	"nkpl/internal/syntaxtest"
	"nkpl/syntax"
)

// A session is an editor whose user acts at random.
type session struct {
	*editor
	t       fakeeditor.TB
	options fakeeditor.Options
	lacks   map[string]bool // by the path of a capability
	memory  int64           // the limit, or 0 for the default
	seen    map[string]int
	buffers map[string]bufferPast
	used    map[uri.URI]bool // the URIs that have had a buffer
	// mustAsk is set once checks may have been left unverified.
	mustAsk bool
	// metLimit is set while the last comparison found a check unknown.
	metLimit bool
}

// With little memory, whether unpaired meets the limit depends on the lines before it.
const smallMemoryMB = 2

var pairs, unpaired = fakeeditor.Pairs(26), fakeeditor.Unpaired(26)

func (s *session) act(t *rapid.T) {
	if s.memory > 0 && s.IsOpen(sessionFiles[0]) && rapid.Bool().Draw(t, "reorders") {
		s.reorder(t, sessionFiles[0])
		return
	}
	file := rapid.IntRange(0, len(sessionFiles)-1).Draw(t, "file")
	name := sessionFiles[file]
	onDisk, notOnDisk := files.ReadFile(s.Path(name))
	switch action := rapid.IntRange(0, 24).Draw(t, "action"); {
	case action <= 1 && notOnDisk == nil && !s.IsOpen(name) && rapid.Bool().Draw(t, "redeclares"):
		span, line := s.redeclare(t, onDisk)
		s.Write(name, onDisk[:span.Start]+line+onDisk[span.End:])
		s.changedOnDisk(name)
	case action == 19 && notOnDisk == nil:
		s.Remove(name)
		s.changedOnDisk(name)
	case action >= 16 && action <= 19:
		s.Write(name, drawText(t, file))
		s.changedOnDisk(name)
	case action == 15:
		mode := rapid.SampledFrom([]string{"onChange", "onSave", "manual"}).Draw(t, "mode")
		s.Configure(map[string]any{"verify": mode, "fieldOrder": rapid.Permutation([]string{"f", "g", "h"}).Draw(t, "order")})
		s.mustAsk = s.mustAsk || mode != "onChange"
	case !s.IsOpen(name) && notOnDisk == nil && action != 20:
		s.Open(name)
		s.opened(name)
	case !s.IsOpen(name):
		s.OpenText(name, drawText(t, file))
		s.opened(name)
	case action >= 22:
		s.rename(t, name)
	case action == 21 && notOnDisk == nil:
		s.SetText(name, onDisk)
		s.edited(name)
	case action == 20 && notOnDisk == nil: // Another tool writes the same text in its own format.
		s.Write(name, "\uFEFF"+strings.ReplaceAll(strings.ReplaceAll(onDisk, "\r\n", "\n"), "\n", "\r\n"))
	case action == 14:
		s.Command(commandCancel, s.URI(name))
		s.mustAsk = true
	case action == 12 || action == 13:
		s.Close(name)
	case action == 10 || action == 11:
		s.save(name)
	default:
		s.edit(t, file, action)
	}
}

func (s *session) edit(t *rapid.T, file, action int) {
	switch name := sessionFiles[file]; {
	case action == 9:
		s.SetText(name, drawText(t, file))
	case action >= 7 && s.memory == 0: // Typing could make pairs false, and its evidence would meet the limit.
		s.Edit(name, drawSpan(t, s.Text(name), false), strings.ToValidUTF8(syntaxtest.Fragment().Draw(t, "typed"), "?"))
	case action == 1 || action == 2:
		span, line := s.redeclare(t, s.Text(name))
		s.Edit(name, span, line)
	case action == 6:
		s.Edit(name, drawSpan(t, s.Text(name), true), "")
	default:
		s.Edit(name, drawSpan(t, s.Text(name), true), drawLine(t, file))
	}
	s.edited(sessionFiles[file])
}

var declaration = regexp.MustCompile(`(?m)^field .*\n`)

// redeclare returns an edit that changes or removes a text's first declaration, or that
// puts one before all uses.
func (s *session) redeclare(t *rapid.T, text string) (syntax.Span, string) {
	at := declaration.FindStringIndex(text)
	if at == nil {
		s.seen["a declaration added"]++
		return syntax.Span{}, drawDeclaration(t)
	}
	span := syntax.Span{Start: uint32(at[0]), End: uint32(at[1])}
	if rapid.Bool().Draw(t, "removes") {
		s.seen["a declaration removed"]++
		return span, ""
	}
	s.seen["a declaration changed"]++
	return span, drawDeclaration(t)
}

// reorder adds or deletes a line that bears on the field order of unpaired, or one that must not.
func (s *session) reorder(t *rapid.T, name string) {
	line := rapid.SampledFrom([]string{pairs, pairs, pairs, "unused = @a25=0 ∪ @a24=0\n"}).Draw(t, "line")
	if strings.Contains(s.Text(name), line) {
		s.Replace(name, line, "")
	} else {
		s.Edit(name, syntax.Span{}, line)
	}
	s.edited(name)
}

func (s *session) save(name string) {
	if s.lacks[saysSaved] {
		s.Write(name, s.Text(name))
		s.settle() // Only a look at the disk tells the server of this save.
	} else {
		s.Save(name)
	}
	s.buffers[name] = bufferPast{texts: append(s.buffers[name].texts, s.Text(name))}
}

// rename gives a buffer a name that has none, or another spelling of its own name.
func (s *session) rename(t *rapid.T, from string) {
	to := rapid.SampledFrom(sessionFiles).Draw(t, "to")
	if s.IsOpen(to) {
		to = from
	}
	prefix := rapid.SampledFrom([]string{"file://", "file://localhost", "file:", "FILE://LOCALHOST"}).Draw(t, "prefix")
	suffix := rapid.SampledFrom([]string{".nkpl", "%2Enkpl"}).Draw(t, "suffix")
	spelt := uri.URI(prefix + strings.TrimSuffix(strings.TrimPrefix(string(uri.File(s.Path(to))), "file://"), ".nkpl") + suffix)
	style := rapid.SampledFrom([]fakeeditor.RenameStyle{fakeeditor.OpenThenClose, fakeeditor.NeverOpen, fakeeditor.CloseThenOpen}).Draw(t, "style")
	// A URI cannot be open twice, and a change after its close is taken to be late.
	if spelt == s.URI(from) || style == fakeeditor.NeverOpen && s.used[spelt] {
		style = fakeeditor.CloseThenOpen
	}
	s.Rename(from, to, spelt, style)
	s.opened(to)
	s.seen[fmt.Sprint("rename in style ", style)]++
}
