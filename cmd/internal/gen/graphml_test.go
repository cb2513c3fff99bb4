package gen

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"

	"nkpl/internal/testenv"
)

func readFile(path string) *Topology {
	return must(ReadGraphML(bytes.NewReader(must(os.ReadFile(path))), "untitled"))
}

func graph(body string) string {
	return `<graphml><key id="k" attr.name="name"/><graph>` + body + `</graph></graphml>`
}

func TestReadGraphML(t *testing.T) {
	want := &Topology{
		Title:  "Awkward\ncheck ⊤ ≡ ⊥",
		Labels: []string{"alone", "São Paulo", "duplex", "routing", "東京", "routes_alone", "7\rcheck ⊤ ≡ ⊥"},
		Links:  []Link{{1, 2, false}, {2, 1, false}, {2, 2, false}, {2, 3, false}, {3, 4, true}, {5, 6, false}},
	}
	if diff := cmp.Diff(want, readFile("../../../testdata/graphml/awkward.graphml")); diff != "" {
		t.Error(diff)
	}
}

func TestNestedGraphsAndDrawnLabels(t *testing.T) {
	text := graph(`<edge source="site" target="b"/>
		<node id="site"><graph edgedefault="directed">
			<node id="a"><data key="g"><y:ShapeNode><y:NodeLabel>Drawn<y:Model/></y:NodeLabel></y:ShapeNode></data></node>
			<node id="b"><data key="k"> <![CDATA[R&D]]> Z&uuml;rich </data></node>
			<edge source="a" target="b"/><edge source="a" target="site" directed="false"/>
		</graph></node>`)
	want := &Topology{"untitled", []string{"site", "Drawn", "R&D Zürich"}, []Link{{0, 2, false}, {1, 2, true}, {1, 0, false}}}
	if diff := cmp.Diff(want, must(ReadGraphML(strings.NewReader(text), "untitled"))); diff != "" {
		t.Error(diff)
	}
}

func TestEncodings(t *testing.T) {
	for _, test := range []struct {
		declared, label string
		actual          encoding.Encoding
	}{
		{"UTF-8", "Kraków", unicode.UTF8BOM},
		{"UTF-16", "Kraków", unicode.UTF8},
		{"UTF-16", "Kraków", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"ISO-8859-1", "Kraków", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{"ISO-8859-1", "Kraków", charmap.ISO8859_1},
		{"windows-1251", "Київ", charmap.Windows1251},
		{"Shift_JIS", "東京", japanese.ShiftJIS},
	} {
		text := `<?xml version="1.0" encoding="` + test.declared + `"?>` + graph(`<node id="`+test.label+`"/>`)
		got, err := ReadGraphML(strings.NewReader(must(test.actual.NewEncoder().String(text))), "")
		if err != nil || got.Labels[0] != test.label {
			t.Errorf("%s declared as %s: got %v, %v", test.actual, test.declared, got, err)
		}
	}
}

func TestBadGraphML(t *testing.T) {
	var crowd strings.Builder
	for i := range MaxSwitches + 1 {
		fmt.Fprintf(&crowd, `<node id="%d"/>`, i)
	}
	for _, test := range []struct{ text, want string }{
		{"", "no <graphml>"},
		{"graph [ node [ id 0 ] ]", "no <graphml>"},
		{"<html/>", `first element is "html"`},
		{"<graphml>\n<graph>\n<node id='a'></graph>", "bad XML on line 3"},
		{"<graphml><graph>", "unexpected EOF"},
		{graph("") + graph(""), "comes after </graphml>"},
		{"<graphml/>", "holds 0"},
		{graph("</graph><graph>"), "holds 2"},
		{graph("<node/>"), "number 1 has no id"},
		{graph(`<node id="a"/><node id="a"/>`), `two nodes have the id "a"`},
		{graph(`<node id="a"/><edge source="a" target="b&#10;"/>`), `no node has the id "b\n"`},
		{graph("<hyperedge/>"), "hyperedge"},
		{graph("\n<node id='Krak\xf3w'/>"), "line 2 is not UTF-8"},
		{must(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(graph(""))), "not UTF-8"},
		{`<?xml version="1.0" encoding="klingon"?>` + graph(""), `"klingon": unknown encoding`},
		{graph(crowd.String()), "limit of 5000 switches"},
		{graph(strings.Repeat("<edge/>", MaxLinks+1)), "limit of 200000 links"},
		{graph(strings.Repeat("<node><graph>", 20_000)), "depth"},
		{strings.Repeat(" ", MaxGraphMLBytes+1), "limit of 64 MiB"},
	} {
		if _, err := ReadGraphML(strings.NewReader(test.text), ""); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%.60q: got %v, want %q", test.text, err, test.want)
		}
	}
}

func TestCorpusTopologies(t *testing.T) {
	paths := must(filepath.Glob(filepath.Join(testenv.Corpus(t), "graphml", "*.graphml")))
	if len(paths) == 0 {
		t.Fatal("the corpus has no topologies")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			topology, text := readFile(path), string(must(os.ReadFile(path)))
			if len(topology.Labels) != strings.Count(text, "<node ") || len(topology.Links) != strings.Count(text, "<edge ") {
				t.Errorf("read %d switches and %d links", len(topology.Labels), len(topology.Links))
			}
			program := must(Network(topology, usualChecks))
			requireWellFormed(t, program)
			requirePassing(t, program)
		})
	}
}
