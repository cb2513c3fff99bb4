package workspace

// A signal wakes everyone who waits for it each time that it fires. Its owner's
// mutex guards it.
type signal struct{ fired chan struct{} }

func (s *signal) next() <-chan struct{} {
	if s.fired == nil {
		s.fired = make(chan struct{})
	}
	return s.fired
}

func (s *signal) fire() {
	if s.fired != nil {
		close(s.fired)
		s.fired = nil
	}
}

// notify leaves a token in a channel with room for one, unless one is there already.
func notify(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// drain removes the token that notify has left, if any.
func drain(c chan struct{}) {
	select {
	case <-c:
	default:
	}
}
