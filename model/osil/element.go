package osil

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/grcfind/grcfind/model/internal/source"
	"github.com/grcfind/grcfind/symbolic"
)

// element is a node of the XML tree.
type element struct {
	name       string
	offset     int
	attributes []xml.Attr
	text       []byte
	children   []*element
}

// document reads values from elements. It remembers the first fault, and after it any value will do.
type document struct{ source.Cursor }

// parse returns an element whose children are those at the top of the file.
func (d *document) parse() *element {
	decoder := xml.NewDecoder(strings.NewReader(d.Text))
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil } // it is decoded already
	path := []*element{{name: "the file"}}
	for d.Err == nil {
		offset, last := int(decoder.InputOffset()), path[len(path)-1]
		token, err := decoder.Token()
		if fault, ok := errors.AsType[*xml.SyntaxError](err); ok {
			cause := strings.Replace(fault.Msg, "unexpected EOF", "the file ends; it may be truncated", 1)
			d.FailAt(int(decoder.InputOffset()), "this is not XML: %s", cause)
		} else if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			d.FailAt(offset, "%v", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			child := &element{name: token.Name.Local, offset: offset, attributes: token.Attr}
			if last.children, path = append(last.children, child), append(path, child); len(path) > symbolic.MaxDepth {
				d.FailAt(offset, "the elements nest deeper than the limit of %d", symbolic.MaxDepth)
			}
		case xml.EndElement:
			path = path[:len(path)-1]
		case xml.CharData:
			if len(last.children) == 0 {
				last.text = append(last.text, token...)
			}
		}
	}
	return path[0]
}

// expect refuses the attributes and children of e that are not among the given words. One could change the model.
func (d *document) expect(e *element, attributes, children string) {
	among := func(word, words string) bool { return strings.Contains(" "+words+" ", " "+word+" ") }
	for _, a := range e.attributes {
		if a.Name.Space == "" && a.Name.Local != "xmlns" && !among(a.Name.Local, attributes) {
			d.FailAt(e.offset, "the attribute %.40q of <%s> is not supported", a.Name.Local, e.name)
		}
	}
	for _, child := range e.children {
		if children != anyChildren && !among(child.name, children) {
			d.FailAt(child.offset, "<%.40s> is not supported in <%s>", child.name, e.name)
		}
	}
}

const anyChildren = "*"

// child returns the one child of that name, or an empty element.
func (d *document) child(e *element, name string) *element {
	found := &element{name: name, offset: e.offset}
	for i, child := range slices.DeleteFunc(slices.Clone(e.children), func(c *element) bool { return c.name != name }) {
		if found = child; i > 0 {
			d.FailAt(child.offset, "<%s> is given twice", name)
		}
	}
	return found
}

func (e *element) attribute(name, fallback string) string {
	for _, a := range e.attributes {
		if a.Name.Space == "" && a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return fallback
}

func (d *document) number(e *element, text string) symbolic.Rat {
	value, err := source.Number(strings.TrimSpace(text))
	if err != nil {
		d.FailAt(e.offset, "in <%s>: %v", e.name, err)
	}
	return value
}

// whole reads an attribute that is a whole number from low up to but excluding limit.
func (d *document) whole(e *element, attribute, fallback string, low, limit int) int {
	text := e.attribute(attribute, fallback)
	n, err := strconv.Atoi(text)
	if err != nil || n < low || n >= limit {
		d.FailAt(e.offset, "%s of <%s> must be a whole number from %d to %d, not %.20q",
			attribute, e.name, low, limit-1, text)
		return low
	}
	return n
}

// checkCount holds the number that an attribute announces, if it is there, against the number found.
func (d *document) checkCount(e *element, attribute string, found int) {
	if text := e.attribute(attribute, ""); text != "" && text != strconv.Itoa(found) {
		d.FailAt(e.offset, "%s is %.20s, but there are %d", attribute, text, found)
	}
}

// items returns the children of a list, which all have one name, and whose number an attribute may announce.
func (d *document) items(list *element, counter, name string) []*element {
	d.expect(list, counter, name)
	d.checkCount(list, counter, len(list.children))
	return list.children
}
