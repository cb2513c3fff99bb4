// Package rpc carries JSON-RPC messages in the framing of the Language Server
// Protocol. It delivers messages strictly in order, goes on after a bad one, and
// never makes a sender wait for the peer.
package rpc

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

// ErrClosed is the error of a call whose connection closes before the answer comes.
var ErrClosed = errors.New("the connection is closed")

// A Conn is one end of a connection. One goroutine reads; any may send.
type Conn struct {
	// OnUnmatchedError gets the error responses that have no ID. If it is wanted, it
	// must be set before the first Read.
	OnUnmatchedError func(error)

	in      *bufio.Reader
	maxSize int64
	closed  chan struct{}
	close   func()
	queued  chan struct{}

	mu     sync.Mutex
	outbox [][]byte
	// flushed is closed when all that has been sent so far is written.
	flushed chan struct{}
	lastID  int64
	calls   map[jsonrpc2.ID]chan *jsonrpc2.Response
}

// NewConn returns a connection that refuses messages of more than maxSize bytes.
func NewConn(in io.Reader, out io.Writer, maxSize int64) *Conn {
	c := &Conn{
		in: bufio.NewReaderSize(in, 64<<10), maxSize: maxSize,
		closed: make(chan struct{}), queued: make(chan struct{}, 1), flushed: make(chan struct{}),
		calls: map[jsonrpc2.ID]chan *jsonrpc2.Response{},
	}
	close(c.flushed)
	c.close = sync.OnceFunc(func() { close(c.closed) })
	go c.write(bufio.NewWriterSize(out, 64<<10))
	return c
}

// Close ends all calls, and drops what has not been written.
func (c *Conn) Close() { c.close() }

// Closed returns a channel that is closed by Close, or when a write fails.
func (c *Conn) Closed() <-chan struct{} { return c.closed }

func (c *Conn) write(out *bufio.Writer) {
	for {
		select {
		case <-c.closed:
			return
		case <-c.queued:
		}
		c.mu.Lock()
		messages, flushed := c.outbox, c.flushed
		c.outbox = nil
		c.mu.Unlock()
		for _, message := range messages {
			fmt.Fprintf(out, "Content-Length: %d\r\n\r\n", len(message))
			_, _ = out.Write(message) // Flush reports the error.
		}
		if out.Flush() != nil {
			c.Close()
		}
		close(flushed)
	}
}

// Send queues a whole message.
func (c *Conn) Send(message []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.outbox = append(c.outbox, message); len(c.outbox) == 1 {
		c.flushed = make(chan struct{})
		c.queued <- struct{}{}
	}
}

// Flush waits until all that has been sent is written, or never will be.
func (c *Conn) Flush(ctx context.Context) {
	c.mu.Lock()
	flushed := c.flushed
	c.mu.Unlock()
	select {
	case <-flushed:
	case <-c.closed:
	case <-ctx.Done():
	}
}

// Notification returns a message for Send. It panics if params is not of a type
// that has a JSON form.
func Notification(method string, params any) []byte {
	return jsonrpc2.AppendNotification(nil, method, encodeParams(params))
}

func encodeParams(params any) []byte {
	if params == nil {
		return nil
	}
	return Encode(params)
}

// Encode returns the JSON of a value, and panics if it has none.
func Encode(value any) []byte {
	data, err := protocol.Marshal(value)
	if err != nil {
		panic(fmt.Sprintf("rpc: cannot encode a %T: %v", value, err))
	}
	return data
}

// Notify sends a notification.
func (c *Conn) Notify(method string, params any) { c.Send(Notification(method, params)) }

// Reply answers a call with an error, or else with a result.
func (c *Conn) Reply(id jsonrpc2.ID, result any, err error) {
	var data []byte
	if err == nil {
		data, err = protocol.Marshal(result)
	}
	if _, hasCode := errors.AsType[*jsonrpc2.Error](err); err != nil && !hasCode {
		err = jsonrpc2.NewError(jsonrpc2.InternalError, err.Error())
	}
	c.Send(jsonrpc2.AppendResponse(nil, id, data, err))
}

// A Pending is a call that has been sent.
type Pending struct {
	ID       jsonrpc2.ID
	conn     *Conn
	response chan *jsonrpc2.Response
}

// Start sends a call. Its answer arrives only while some goroutine calls Read.
func (c *Conn) Start(method string, params any) *Pending {
	c.mu.Lock()
	c.lastID++
	p := &Pending{jsonrpc2.NewNumberID(c.lastID), c, make(chan *jsonrpc2.Response, 1)}
	c.calls[p.ID] = p.response
	c.mu.Unlock()
	c.Send(jsonrpc2.AppendCall(nil, p.ID, method, encodeParams(params)))
	return p
}

// Wait decodes the answer into result, which may be nil.
func (p *Pending) Wait(ctx context.Context, result any) error {
	defer p.conn.takeCall(p.ID)
	var response *jsonrpc2.Response
	select {
	case response = <-p.response:
	case <-ctx.Done():
		return ctx.Err()
	case <-p.conn.closed:
		if len(p.response) == 0 {
			return ErrClosed
		}
		response = <-p.response
	}
	if response.Err() != nil || result == nil {
		return response.Err()
	}
	return protocol.Unmarshal(response.Result(), result)
}

// Call sends a call and waits for its answer.
func (c *Conn) Call(ctx context.Context, method string, params, result any) error {
	return c.Start(method, params).Wait(ctx, result)
}

func (c *Conn) takeCall(id jsonrpc2.ID) chan *jsonrpc2.Response {
	c.mu.Lock()
	defer c.mu.Unlock()
	response := c.calls[id]
	delete(c.calls, id)
	return response
}
