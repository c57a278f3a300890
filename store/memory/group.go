package memory

import (
	"iter"
	"slices"

	"github.com/onramp/onramp/store"
)

// group names the records that one index holds, and their order. An empty owner
// or status stands for any.
type group struct {
	kind, owner, status string
	byDue               bool
}

// groupsOf yields every group that r belongs to.
func groupsOf(r *store.Record) iter.Seq[group] {
	return func(yield func(group) bool) {
		for _, owner := range slices.Compact([]string{"", r.Owner}) {
			for _, status := range slices.Compact([]string{"", r.Status}) {
				for _, byDue := range slices.Compact([]bool{false, !r.Due.IsZero()}) {
					if !yield(group{r.Kind, owner, status, byDue}) {
						return
					}
				}
			}
		}
	}
}

// groupsFor returns groups that share no record and hold every match of q.
func groupsFor(q store.Query) []group {
	if len(q.Statuses) == 0 || slices.Contains(q.Statuses, "") {
		return []group{{q.Kind, q.Owner, "", q.ByDue}}
	}
	groups := make([]group, len(q.Statuses))
	for i, status := range q.Statuses {
		groups[i] = group{q.Kind, q.Owner, status, q.ByDue}
	}
	return groups
}
