package lsp

import (
	"fmt"
	"strings"

	"go.lsp.dev/protocol"

	"nkpl/analysis/describe"
	"nkpl/analysis/program"
	"nkpl/analysis/report"
	"nkpl/analysis/verdict"
	"nkpl/analysis/workspace"
	"nkpl/internal/rpc"
	"nkpl/syntax"
)

var severities = [...]protocol.DiagnosticSeverity{
	syntax.Error:   protocol.DiagnosticSeverityError,
	syntax.Warning: protocol.DiagnosticSeverityWarning,
	syntax.Hint:    protocol.DiagnosticSeverityHint,
}

type diagnosticData struct {
	Counterexample protocol.LSPAny `json:"counterexample,omitzero"`
	Bindings       protocol.LSPAny `json:"bindings,omitzero"`
}

// problemDiagnostic returns the diagnostic that is published for a problem.
func (r *request) problemDiagnostic(p program.Problem) protocol.Diagnostic {
	return r.diagnostic(p.Frame.Source.Mapper, workspace.FromProblem(p))
}

func (r *request) diagnostic(mapper *syntax.Mapper, d *workspace.Diagnostic) protocol.Diagnostic {
	const capability = "textDocument.publishDiagnostics"
	out := protocol.Diagnostic{
		Range: r.client.rangeOf(mapper, d.Span), Severity: severities[d.Severity],
		Code: protocol.String(d.Code), Source: protocol.NewOptional("nkpl"), Message: protocol.String(d.Message),
	}
	if d.Severity == syntax.Hint && r.client.lists(capability+".tagSupport.valueSet", int(protocol.DiagnosticTagUnnecessary)) {
		out.Tags = protocol.NewDiagnosticTags(protocol.DiagnosticTagUnnecessary)
	}
	if len(d.Notes) > 0 && !r.client.has(capability+".relatedInformation") {
		out.Message = protocol.String(d.Message + notesAsText(d))
	} else {
		for _, note := range d.Notes {
			out.RelatedInformation = append(out.RelatedInformation,
				protocol.DiagnosticRelatedInformation{Location: r.location(note.Source, note.Span), Message: note.Message})
		}
	}
	return out
}

// counterexamples holds the JSON of each verdict's counter-example, which is
// costly to write, and depends on nothing that an edit can change.
type counterexamples map[*verdict.Verdict]protocol.LSPAny

// dataOf returns a diagnostic's data. It takes what it can from an earlier set.
func (c counterexamples) dataOf(run *workspace.Run, earlier counterexamples) protocol.LSPAny {
	data := diagnosticData{earlier[run.Verdict], bindingsJSON(run.Step)}
	if data.Counterexample == nil && run.Verdict.Counterexample != nil {
		data.Counterexample = rpc.Encode(describe.JSON(run.Verdict, report.MaxHops))
	}
	if c[run.Verdict] = data.Counterexample; data.Counterexample == nil && data.Bindings == nil {
		return nil
	}
	return rpc.Encode(&data)
}

// notesAsText is for an editor that cannot show related information.
func notesAsText(d *workspace.Diagnostic) string {
	const notesShown = 5
	var text strings.Builder
	for _, note := range d.Notes[:min(len(d.Notes), notesShown)] {
		line := fmt.Sprintf("%s:%d: %s", note.Source.Name(), note.Source.Line(note.Span.Start), note.Message)
		if !strings.HasPrefix(d.Message, line) {
			text.WriteString("\n" + line)
		}
	}
	return text.String()
}

func bindingsJSON(step *program.Step) protocol.LSPAny {
	bindings := map[string]protocol.LSPAny{}
	for _, variable := range step.LoopVariables() {
		bindings[variable.Name] = describe.AppendValue(nil, variable.Value)
	}
	if len(bindings) == 0 {
		return nil
	}
	return rpc.Encode(bindings)
}
