package lsp

import "time"

// A refresher asks the editor to fetch something again, one request at a time.
// It is nil for an editor that takes no such request.
type refresher chan struct{}

func newRefresher(s *server, feature string) refresher {
	if !s.client.has("workspace." + feature + ".refreshSupport") {
		return nil
	}
	r := make(refresher, 1)
	go r.run(s, "workspace/"+feature+"/refresh")
	return r
}

func (r refresher) request() {
	select {
	case r <- struct{}{}:
	default:
	}
}

func (r refresher) run(s *server, method string) {
	const gap = 100 * time.Millisecond
	for {
		select {
		case <-s.ctx.Done():
			return
		case <-r:
		}
		_ = s.conn.Call(s.ctx, method, nil, nil) // If the editor refuses, it still fetches in its own time.
		time.Sleep(gap)
	}
}
