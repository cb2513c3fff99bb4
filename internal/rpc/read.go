package rpc

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"

	"github.com/go-json-experiment/json/jsontext"
	"go.lsp.dev/jsonrpc2"
)

// A Message is a call or a notification. For a bad message, it holds the error and
// whatever could be read.
type Message struct {
	// ID is not valid for a notification.
	ID     jsonrpc2.ID
	Method string
	Params []byte
	// Err is set for a bad message.
	Err error
	// ShortMembers is set for a message that is too large to read. It has the strings
	// and numbers found near the start and the end of the message, by member name.
	ShortMembers map[string]string
}

// Read returns the next message that is not the answer to a call. An error
// means the end of the input.
func (c *Conn) Read() (*Message, error) {
	for {
		size, err := c.readHeader()
		switch {
		case err != nil:
			return nil, err
		case size < 0:
			return &Message{Err: jsonrpc2.NewError(jsonrpc2.ParseError, "the message's header has no valid Content-Length")}, nil
		case size > c.maxSize:
			return c.skip(size)
		}
		body := make([]byte, size)
		if _, err := io.ReadFull(c.in, body); err != nil {
			return nil, err
		}
		if message := c.decode(body); message != nil {
			return message, nil
		}
	}
}

// contentLength may match in the middle of a line. After a message whose length was
// wrong, that finds the header of the next one.
var contentLength = regexp.MustCompile(`(?i)content-length:[ \t]*(\d+)\s*$`)

// readHeader returns the size of the body, or -1 if the header has none.
func (c *Conn) readHeader() (int64, error) {
	size, started := int64(-1), false
	for {
		line, err := c.in.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return 0, err
		}
		if len(bytes.TrimSpace(line)) == 0 {
			if started {
				return size, nil
			}
			continue
		}
		started = true
		if match := contentLength.FindSubmatch(line); match != nil {
			if n, err := strconv.ParseInt(string(match[1]), 10, 64); err == nil {
				size = n
			}
		}
	}
}

func (c *Conn) decode(body []byte) *Message {
	// DecodeMessage does not validate the params, so check the whole text first.
	if !jsontext.Value(body).IsValid(jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true)) {
		return &Message{Err: jsonrpc2.NewError(jsonrpc2.ParseError, "the message is not valid JSON")}
	}
	decoded, err := jsonrpc2.DecodeMessage(body)
	switch m := decoded.(type) {
	case *jsonrpc2.Call:
		return &Message{ID: m.ID(), Method: m.Method(), Params: m.Params()}
	case *jsonrpc2.Notification:
		return &Message{Method: m.Method(), Params: m.Params()}
	case *jsonrpc2.Response:
		if waiter := c.takeCall(m.ID()); waiter != nil {
			waiter <- m
		} else if !m.ID().IsValid() && c.OnUnmatchedError != nil {
			c.OnUnmatchedError(m.Err())
		}
		return nil
	}
	return &Message{Err: jsonrpc2.Errorf(jsonrpc2.InvalidRequest, "the message is not a JSON-RPC request: %v", err)}
}

var shortMember = regexp.MustCompile(`[{,]\s*"(\w+)"\s*:\s*("(?:[^"\\]|\\.)*"|-?\d+)`)

// skip reads past a message that is too large, and keeps only its two ends.
func (c *Conn) skip(size int64) (*Message, error) {
	end := min(size/2, 8<<10)
	head, tail := make([]byte, end), make([]byte, end)
	if _, err := io.ReadFull(c.in, head); err != nil {
		return nil, err
	}
	if _, err := io.CopyN(io.Discard, c.in, size-2*end); err != nil {
		return nil, err
	}
	if _, err := io.ReadFull(c.in, tail); err != nil {
		return nil, err
	}
	m := &Message{
		Err:          jsonrpc2.NewError(jsonrpc2.InvalidRequest, fmt.Sprintf("the message is larger than the limit of %d MB", c.maxSize>>20)),
		ShortMembers: map[string]string{},
	}
	for _, match := range append(shortMember.FindAllSubmatch(head, -1), shortMember.FindAllSubmatch(tail, -1)...) {
		name, value := string(match[1]), match[2]
		text, err := jsontext.AppendUnquote(nil, value)
		if err != nil {
			text = value
		}
		m.ShortMembers[name] = string(text)
		if name == "id" {
			m.ID = ParseID(value)
		}
	}
	m.Method = m.ShortMembers["method"]
	return m, nil
}

// ParseID returns the ID in a JSON value. If there is none, the result is not valid.
func ParseID(value []byte) jsonrpc2.ID {
	if text, err := jsontext.AppendUnquote(nil, value); err == nil {
		return jsonrpc2.NewStringID(string(text))
	}
	if n, err := strconv.ParseInt(string(value), 10, 64); err == nil {
		return jsonrpc2.NewNumberID(n)
	}
	return jsonrpc2.ID{}
}
