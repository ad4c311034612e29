package policy

import (
	"cmp"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"moccad/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestARankingAgreesWithASort(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const keys = 40
		r := newRanking[struct{}](Config{Keys: keys * rapid.IntRange(0, 1).Draw(t, "dense")})
		plain := map[Key]rank{}
		for step, n := range rapid.SliceOfN(rapid.IntRange(0, 1<<20), 200, 200).Draw(t, "steps") {
			key, next := Key(n%keys), rank{float64(n / keys % 8), uint64(step)}
			_, held := plain[key]
			plain[key] = next
			switch {
			case !held:
				r.add(key, next.priority, struct{}{})
			case n/1000%4 == 0:
				r.remove(key)
				delete(plain, key)
			default:
				r.use(r.entry(key), next.priority)
			}
			if len(plain) == 0 || step%5 != 0 {
				continue
			}
			want := slices.MinFunc(slices.Collect(maps.Keys(plain)), func(a, b Key) int {
				return cmp.Or(cmp.Compare(plain[a].priority, plain[b].priority), cmp.Compare(plain[a].used, plain[b].used))
			})
			if got := r.removeLowest().key; got != want {
				t.Fatalf("the lowest is %d, want %d", got, want)
			}
			delete(plain, want)
		}
	})
}
