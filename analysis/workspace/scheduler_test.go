package workspace

import (
	"context"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"nkpl/analysis/compile"
	"nkpl/analysis/program"
	"nkpl/analysis/verdict"
	"nkpl/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// audit fails the test unless the scheduler's books balance and nothing is stuck.
func (s *scheduler) audit(t *rapid.T, interests []*interest) {
	s.mu.Lock()
	defer s.mu.Unlock()
	tasks := slices.Concat(slices.Concat(s.running[:]...), slices.Concat(s.parked[:]...))
	sizes, started := map[*group]int{}, map[*group]int{}
	for _, j := range s.jobs {
		isPending := j.status.isPending()
		switch {
		case isPending != (j.group != nil), isPending && len(j.holders) == 0, isPending && j.verdict != nil:
			t.Fatalf("job %v is %v, with the group %v and %d holders", j.key, j.status, j.group, len(j.holders))
		case len(j.holders) == 0 && j.batch == nil:
			t.Fatalf("job %v would never be dropped", j.key)
		case (j.status == Running) != (j.task != nil && j.task.cancel != nil), j.task != nil && !slices.Contains(tasks, j.task):
			t.Fatalf("job %v is %v, with the task %v", j.key, j.status, j.task)
		case !isPending:
			continue
		case j.task != nil:
			started[j.group]++
		case j.group.place == nil || !slices.ContainsFunc(j.group.entries, func(e entry) bool { return e.job == j }):
			t.Fatalf("job %v is queued nowhere", j.key)
		}
		sizes[j.group]++
	}
	for g, size := range sizes {
		if g.size != size || g.started != started[g] {
			t.Fatalf("a group counts %d and %d, not %d and %d", g.size, g.started, size, started[g])
		}
	}
	for _, task := range tasks {
		if task.job.task != task {
			t.Fatalf("job %v has a stray task", task.job.key)
		}
	}
	for lane, running := range s.running {
		if len(running) > cores || len(running) < cores && (len(s.parked[lane]) > 0 || lane == 0 && s.nextGroup() != nil) {
			t.Fatalf("lane %d runs %d tasks", lane, len(running))
		}
	}
	for _, in := range interests {
		if pending := slices.DeleteFunc(slices.Clone(in.jobs), func(j *job) bool { return !j.status.isPending() }); len(pending) != in.pending {
			t.Fatalf("an interest counts %d pending jobs, not %d", in.pending, len(pending))
		}
	}
}

// The engine never answers here: the test ends tasks and ages them, in any order.
func TestSchedulerKeepsItsBooks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		s := newScheduler(ctx, func(ctx context.Context, _ *compile.Plan, _ *program.Step) (*verdict.Verdict, error) {
			<-ctx.Done()
			return nil, ctx.Err()
		})
		s.configure(compile.New(compile.Options{}), true)
		plan := s.compiler.Plan(nil)
		interests := []*interest{newInterest(), newInterest(), newInterest()}
		interests[2].isGuest = true
		step := rapid.Custom(func(t *rapid.T) *program.Step {
			return &program.Step{Key: program.Key{rapid.Uint64Range(0, uint64(8*cores)).Draw(t, "key")}}
		})
		check := rapid.Map(rapid.SliceOfN(step, 0, 2*cores), func(runs []*program.Step) *Check { return &Check{Runs: runs} })
		finishOne := func(choose func([]*task) *task, v *verdict.Verdict) bool {
			s.mu.Lock()
			running := slices.Concat(s.running[:]...)
			s.mu.Unlock()
			if len(running) > 0 {
				if next := s.finish(choose(running), v); next != nil {
					go s.work(next)
				}
			}
			return len(running) > 0
		}
		t.Repeat(map[string]func(*rapid.T){
			"want": func(t *rapid.T) {
				checks, wishes := rapid.SliceOfN(check, 0, 4*cores).Draw(t, "checks"), map[*Check]wish{}
				for _, c := range checks {
					wishes[c] = rapid.SampledFrom([]wish{none, none, allow, resume, insist, refuse}).Draw(t, "wish")
				}
				s.want(interests[rapid.IntRange(0, 2).Draw(t, "who")], plan, checks, func(c *Check) wish { return wishes[c] })
			},
			"finish": func(t *rapid.T) {
				v, n := &verdict.Verdict{Status: verdict.Passed}, rapid.IntRange(0, 1000).Draw(t, "which")
				if rapid.Bool().Draw(t, "limited") {
					v = &verdict.Verdict{Status: verdict.Unknown, Limit: compile.ErrTimeout}
				}
				finishOne(func(tasks []*task) *task { return tasks[n%len(tasks)] }, v)
			},
			"age": func(*rapid.T) {
				s.mu.Lock()
				for _, task := range slices.Concat(s.running[:]...) {
					task.since = task.since.Add(-time.Hour)
				}
				s.mu.Unlock()
				s.tick()
			},
			"configure": func(t *rapid.T) { s.configure(compile.New(compile.Options{}), rapid.Bool().Draw(t, "eager")) },
			"":          func(t *rapid.T) { s.audit(t, interests) },
		})

		for finishOne(func(tasks []*task) *task { return tasks[0] }, &verdict.Verdict{Status: verdict.Passed}) {
		}
		for _, in := range interests {
			if s.isBusy(in) {
				t.Fatal("nothing runs, but a job is pending")
			}
		}
	})
}
