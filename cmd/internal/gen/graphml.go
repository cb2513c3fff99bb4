package gen

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// MaxGraphMLBytes is the size of the largest GraphML file that is read.
const MaxGraphMLBytes = 64 << 20

// The parts of GraphML that matter here. The decoder limits how deep they nest.
type (
	xmlDocument struct {
		Keys   []xmlKey   `xml:"key"`
		Graphs []xmlGraph `xml:"graph"`
	}
	xmlKey struct {
		ID   string `xml:"id,attr"`
		For  string `xml:"for,attr"`
		Name string `xml:"attr.name,attr"`
	}
	xmlGraph struct {
		EdgeDefault string     `xml:"edgedefault,attr"`
		Data        []xmlData  `xml:"data"`
		Nodes       []xmlNode  `xml:"node"`
		Edges       []xmlEdge  `xml:"edge"`
		Hyperedges  []struct{} `xml:"hyperedge"`
	}
	xmlNode struct {
		ID     string     `xml:"id,attr"`
		Data   []xmlData  `xml:"data"`
		Graphs []xmlGraph `xml:"graph"`
	}
	xmlEdge struct {
		Source   string `xml:"source,attr"`
		Target   string `xml:"target,attr"`
		Directed string `xml:"directed,attr"`
	}
	xmlData struct {
		Key  string `xml:"key,attr"`
		Text string `xml:",chardata"`
		// Shape is where the yEd editor keeps a node's label.
		Shape struct {
			Labels []string `xml:"NodeLabel"`
		} `xml:",any"`
	}
)

// ReadGraphML reads a topology with a switch for each node and a link for each
// edge. Its title is the graph's label, or the given title if there is none.
func ReadGraphML(r io.Reader, title string) (*Topology, error) {
	doc, err := decodeGraphML(r)
	if err != nil {
		return nil, err
	}
	if len(doc.Graphs) != 1 {
		return nil, fmt.Errorf("the file must hold one <graph>, and holds %d", len(doc.Graphs))
	}
	t := &Topology{Title: cmp.Or(labelIn(doc.Graphs[0].Data, doc.labelKeys("graph")), title)}
	labelKeys := doc.labelKeys("node")
	indexes := map[string]int{}
	// Graphs inside nodes join the queue, so that nesting is flattened.
	graphs := doc.Graphs
	for i := 0; i < len(graphs); i++ {
		if len(graphs[i].Hyperedges) > 0 {
			return nil, errors.New("a <hyperedge> cannot be a link; replace it with a node and edges")
		}
		for _, node := range graphs[i].Nodes {
			switch _, seen := indexes[node.ID]; {
			case node.ID == "":
				return nil, fmt.Errorf("<node> number %d has no id", len(indexes)+1)
			case seen:
				return nil, fmt.Errorf("two nodes have the id %s", quote(node.ID))
			case len(indexes) == MaxSwitches:
				return nil, errTooManySwitches
			}
			indexes[node.ID] = t.addSwitch("%s", cmp.Or(labelIn(node.Data, labelKeys), node.ID))
			graphs = append(graphs, node.Graphs...)
		}
	}
	for _, graph := range graphs {
		if t.Links, err = graph.appendLinks(t.Links, indexes); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (g xmlGraph) appendLinks(links []Link, indexes map[string]int) ([]Link, error) {
	if len(links)+len(g.Edges) > MaxLinks {
		return nil, errTooManyLinks
	}
	for _, edge := range g.Edges {
		for _, id := range []string{edge.Source, edge.Target} {
			if _, known := indexes[id]; !known {
				return nil, fmt.Errorf("an edge goes from %s to %s, but no node has the id %s",
					quote(edge.Source), quote(edge.Target), quote(id))
			}
		}
		oneWay := g.EdgeDefault == "directed"
		if edge.Directed != "" {
			oneWay = edge.Directed == "true" || edge.Directed == "1"
		}
		links = append(links, Link{indexes[edge.Source], indexes[edge.Target], oneWay})
	}
	return links, nil
}

// labelKeys returns the keys that may hold the label of a kind of element, best first.
func (d *xmlDocument) labelKeys(element string) []string {
	var ids []string
	for _, name := range []string{"label", "name"} {
		for _, key := range d.Keys {
			if strings.EqualFold(key.Name, name) && (key.For == element || key.For == "all" || key.For == "") {
				ids = append(ids, key.ID)
				break
			}
		}
	}
	return ids
}

func labelIn(data []xmlData, keys []string) string {
	for _, key := range keys {
		for _, d := range data {
			if text := strings.TrimSpace(d.Text); d.Key == key && text != "" {
				return text
			}
		}
	}
	for _, d := range data {
		if len(d.Shape.Labels) > 0 {
			return strings.TrimSpace(d.Shape.Labels[0])
		}
	}
	return ""
}

func decodeGraphML(r io.Reader) (*xmlDocument, error) {
	raw, err := io.ReadAll(io.LimitReader(r, MaxGraphMLBytes+1))
	if err != nil {
		return nil, err
	}
	if len(raw) > MaxGraphMLBytes {
		return nil, fmt.Errorf("the file is over the limit of %d MiB", MaxGraphMLBytes>>20)
	}
	if bytes.HasPrefix(raw, []byte("<\x00")) || bytes.HasPrefix(raw, []byte("\x00<")) {
		return nil, errors.New("the file is not UTF-8 and has no byte-order mark; save it as UTF-8")
	}
	decoder := newXMLDecoder(raw)
	var doc *xmlDocument
	for {
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF) && doc == nil:
			return nil, errors.New("not GraphML: there is no <graphml> element")
		case errors.Is(err, io.EOF):
			return doc, nil
		case err != nil:
			return nil, explainXML(err)
		}
		root, ok := token.(xml.StartElement)
		switch {
		case !ok:
			continue
		case doc != nil:
			return nil, fmt.Errorf("the element %s comes after </graphml>", quote(root.Name.Local))
		case root.Name.Local != "graphml":
			return nil, fmt.Errorf("not GraphML: the first element is %s, not <graphml>", quote(root.Name.Local))
		}
		doc = new(xmlDocument)
		if err := decoder.DecodeElement(doc, &root); err != nil {
			return nil, explainXML(err)
		}
	}
}

// newXMLDecoder trusts a byte-order mark first, and then the XML declaration.
func newXMLDecoder(raw []byte) *xml.Decoder {
	marked := false
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		marked = marked || bytes.HasPrefix(raw, []byte(mark))
	}
	decoder := xml.NewDecoder(transform.NewReader(bytes.NewReader(raw), unicode.BOMOverride(transform.Nop)))
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(charset string, input io.Reader) (io.Reader, error) {
		// The text has been decoded already if it has a mark. Without one, the
		// declaration was just read as UTF-8, so a claim of UTF-16 is false.
		if marked || strings.HasPrefix(strings.ToLower(charset), "utf-16") {
			return input, nil
		}
		encoding, err := htmlindex.Get(charset)
		if err != nil {
			return nil, errors.New("unknown encoding; save the file as UTF-8")
		}
		return encoding.NewDecoder().Reader(input), nil
	}
	return decoder
}

func explainXML(err error) error {
	var syntax *xml.SyntaxError
	if !errors.As(err, &syntax) {
		return err
	}
	if syntax.Msg == "invalid UTF-8" {
		return fmt.Errorf("line %d is not UTF-8; save the file as UTF-8, or name its encoding in <?xml …?>", syntax.Line)
	}
	// The message can hold pieces of the file.
	message := quote(syntax.Msg)
	return fmt.Errorf("bad XML on line %d: %s", syntax.Line, message[1:len(message)-1])
}
