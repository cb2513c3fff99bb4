package output

import (
	"bytes"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"nkpl/analysis/describe"
	"nkpl/analysis/program"
	"nkpl/analysis/source"
	"nkpl/analysis/verdict"
)

// A jsonWriter writes an object a line. It builds them by hand, since a passing
// check can take less time than reflection would.
type jsonWriter struct {
	*Settings
	object []byte
	// file is the encoded name of src.
	src  *source.Source
	file []byte
}

// appendJSON leaves <, > and & as they are: NKPL has them, and this is not HTML.
func appendJSON(text []byte, value any) []byte {
	buffer := bytes.NewBuffer(text)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		panic(err) // only strings, numbers and structs of them come here
	}
	return bytes.TrimSuffix(buffer.Bytes(), []byte("\n"))
}

func (w *jsonWriter) open(kind string, src *source.Source, offset uint32) {
	if src != w.src {
		w.src, w.file = src, appendJSON(nil, w.Names.Of(src.Path))
	}
	at := positionOf(src, offset)
	w.object = append(w.object[:0], `{"kind":`...)
	w.word(kind)
	w.key("file")
	w.object = append(w.object, w.file...)
	w.key("line")
	w.object = strconv.AppendInt(w.object, int64(at.line), 10)
	w.key("column")
	w.object = strconv.AppendInt(w.object, int64(at.column), 10)
}

// word appends a string that has nothing to escape.
func (w *jsonWriter) word(text string) {
	w.object = append(append(append(w.object, '"'), text...), '"')
}

func (w *jsonWriter) key(name string) {
	if w.object[len(w.object)-1] != '{' {
		w.object = append(w.object, ',')
	}
	w.word(name)
	w.object = append(w.object, ':')
}

func (w *jsonWriter) member(name string, value any) {
	w.key(name)
	w.object = appendJSON(w.object, value)
}

func (w *jsonWriter) close() {
	w.object = append(w.object, "}\n"...)
	_, _ = w.Out.Write(w.object)
}

func (w *jsonWriter) bindings(step *program.Step) {
	variables := step.LoopVariables()
	if len(variables) == 0 {
		return
	}
	w.key("bindings")
	w.object = append(w.object, '{')
	for i, variable := range variables {
		if slices.ContainsFunc(variables[i+1:], func(inner *program.Binding) bool { return inner.Name == variable.Name }) {
			continue
		}
		w.key(variable.Name)
		w.object = describe.AppendValue(w.object, variable.Value)
	}
	w.object = append(w.object, '}')
}

func (w *jsonWriter) Explanations() int { return 0 }

func (w *jsonWriter) Problem(p *program.Problem) {
	w.open(severityName(p.Severity), p.Frame.Source, p.Span.Start)
	w.member("code", p.Code)
	w.member("message", p.Message)
	w.close()
}

func (w *jsonWriter) Check(c Check) {
	w.open("check", c.Step.Source(), c.Step.Offset)
	w.key("status")
	w.word(string(c.Verdict.Status))
	w.bindings(c.Step)
	if example := describe.JSON(c.Verdict, 0); example != nil {
		w.member("counterexample", example)
	}
	if c.Verdict.Status == verdict.Failed || c.Verdict.Status == verdict.Unknown {
		r := w.explain(c)
		w.member("message", strings.Join(append([]string{r.Summary}, r.Details...), " "))
	}
	w.close()
}

func (w *jsonWriter) Print(step *program.Step, text string) {
	w.open("print", step.Source(), step.Offset)
	w.member("text", text)
	w.bindings(step)
	w.close()
}

func (w *jsonWriter) Drawn(step *program.Step, paths []string) {
	w.open("graphviz", step.Source(), step.Offset)
	w.member("files", paths)
	w.bindings(step)
	w.close()
}

func (w *jsonWriter) Close(Tally) {}
