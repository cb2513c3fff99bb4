package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"regexp"
	"runtime"
	"strings"
	"time"

	"nkpl/internal/fakeeditor"
	"nkpl/syntax"
)

const (
	cogentco        = "katch/fig10/Cogentco_reachability.nkpl"
	cogentcoRouting = "katch/networks/topologyzoo/Cogentco_routing.nkpl"
	kdl             = "katch/fig10/Kdl_reachability.nkpl"
	scratch         = "untitled:scratch"
)

var switchName = regexp.MustCompile(`N\d+`)

// A checkEditor gives a reachability check a new pair of switches at each edit,
// so that no verdict comes from the cache.
type checkEditor struct {
	*session
	name     string
	switches int
	pairs    []int
}

func (b *bench) openReachability(name string, switches int) *checkEditor {
	s := b.start()
	s.Open(name)
	s.AwaitStatuses(name, "passed")
	return &checkEditor{s, name, switches, rand.New(rand.NewPCG(1, 1)).Perm(switches * switches)}
}

func (e *checkEditor) edit(i int) time.Duration {
	_, check, _ := strings.Cut(e.Text(e.name), "check")
	pair := e.pairs[i%len(e.pairs)]
	next := pair / e.switches
	edited := switchName.ReplaceAllStringFunc(check, func(string) string {
		defer func() { next = pair % e.switches }()
		return fmt.Sprint("N", next)
	})
	return timed(func() {
		e.Replace(e.name, check, edited)
		mustDecide(e.Done(e.name))
	})
}

func mustDecide(s *fakeeditor.State) {
	if statuses := s.Statuses(); statuses != "passed" && statuses != "failed" {
		log.Fatalf("the check is %q: %+v", statuses, s.Diagnostics)
	}
}

func (b *bench) editCogentcoCheck() row {
	e := b.openReachability(cogentco, 197)
	defer e.stop()
	return b.repeat(e.edit).row()
}

func (b *bench) editKdlCheck() row {
	e := b.openReachability(kdl, 754)
	defer e.stop()
	return b.repeat(e.edit).row()
}

func (b *bench) editRoute() row {
	e := b.openReachability(cogentco, 197)
	defer e.stop()
	e.Open(cogentcoRouting)
	e.Done(cogentcoRouting)
	e.awaitIdle()
	ports := regexp.MustCompile(`@pt←(\d)`).FindAllStringSubmatchIndex(e.Text(cogentcoRouting), -1)
	random := rand.New(rand.NewPCG(1, 1))
	return b.repeat(func(int) time.Duration {
		at := uint32(ports[random.IntN(len(ports))][2])
		digit := "0"
		if e.Text(cogentcoRouting)[at] == '0' {
			digit = "1"
		}
		before := e.Shown(cogentco)
		return timed(func() {
			e.Edit(cogentcoRouting, syntax.Span{Start: at, End: at + 1}, digit)
			mustDecide(e.Await(cogentco, func(s *fakeeditor.State) bool { return s != before && s.Done }))
		})
	}).row()
}

// keystroke times the typing of a stray bracket.
func (b *bench) keystroke() row {
	const blocks = 1000
	s := b.start()
	defer s.stop()
	s.OpenText(scratch, fakeeditor.Blocks(blocks))
	s.Done(scratch)
	return b.repeat(func(i int) time.Duration {
		name := fmt.Sprintf("link%d = ", i*37%blocks)
		elapsed := timed(func() {
			s.Replace(scratch, name, name+")")
			s.Await(scratch, func(s *fakeeditor.State) bool { return strings.Contains(s.Statuses(), "blocked") })
		})
		s.Replace(scratch, name+")", name)
		s.Done(scratch)
		return elapsed
	}).row()
}

func (b *bench) stopWork() row {
	s := b.start()
	defer s.stop()
	s.OpenText(scratch, fakeeditor.Counter(60))
	return b.repeat(func(i int) time.Duration {
		s.SetText(scratch, fakeeditor.Counter(60)+fakeeditor.SlowCheck(i))
		s.AwaitStatuses(scratch, "running")
		time.Sleep(300 * time.Millisecond) // for the check to get well under way
		start := time.Now()
		s.Replace(scratch, fakeeditor.SlowCheck(i), "")
		s.Done(scratch)
		return s.awaitIdle().Sub(start)
	}).row()
}

func (b *bench) hoverWhileBusy() row {
	return b.hoverBesideSlowChecks(cogentco, "@s‸w=N193", "ma‸in", "to‸p⋅δ", ")‸⋆", "@s‸w=N15")
}

func (b *bench) hoverInSlowCheck() row {
	return b.hoverBesideSlowChecks(scratch, "@i‸d=0", "@b‸1=0⋅@b1←1")
}

func (b *bench) hoverBesideSlowChecks(name string, places ...string) row {
	e := b.openReachability(cogentco, 197)
	defer e.stop()
	text := fakeeditor.Counter(60)
	for i := range runtime.NumCPU() {
		text += fakeeditor.SlowCheck(i)
	}
	e.OpenText(scratch, text)
	isBusy := func(s *fakeeditor.State) bool { return strings.Count(s.Statuses(), "running") == runtime.NumCPU() }
	e.Await(scratch, isBusy)
	t := b.repeat(func(i int) time.Duration {
		time.Sleep(20 * time.Millisecond) // so that the server has to be woken
		return timed(func() {
			var hover map[string]any
			e.Call("textDocument/hover", e.At(name, places[i%len(places)]), &hover)
			if hover == nil {
				log.Fatalf("there is no hover at %s", places[i%len(places)])
			}
		})
	})
	if !isBusy(e.Shown(scratch)) {
		log.Fatal("the slow checks ended too soon")
	}
	return t.row()
}

// memory looks at the last 200 of some edits, because the size rises and falls
// with garbage collection.
func (b *bench) memory(edits int) row {
	e := b.openReachability(cogentco, 197)
	defer e.stop()
	var sizes []float64
	for i := range edits {
		e.edit(i)
		sizes = append(sizes, e.residentMB())
	}
	last := sizes[edits-200:]
	return row{fmt.Sprintf("%.0f MB", percentile(last, 50)), fmt.Sprintf("%.0f MB", percentile(last, 95))}
}
