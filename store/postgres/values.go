package postgres

import (
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
)

func text(s string) pgtype.Text { return pgtype.Text{String: s, Valid: true} }

func bigint[N int | int64](n N) pgtype.Int8 { return pgtype.Int8{Int64: int64(n), Valid: true} }

func timestamp(t time.Time) pgtype.Timestamptz {
	return pgtype.Timestamptz{Time: t.UTC().Truncate(time.Microsecond), Valid: !t.IsZero()}
}

// array is a [pgtype.ArrayGetter] of pointers. From a slice, pgx would allocate a
// copy of each element, which comes to a tenth of a purchase's allocations.
type array[T any] []T

func (a array[T]) Dimensions() []pgtype.ArrayDimension {
	return []pgtype.ArrayDimension{{Length: int32(len(a)), LowerBound: 1}}
}

// sized returns n elements to overwrite, in the same memory if they fit.
func (a array[T]) sized(n int) array[T] { return slices.Grow(a[:0], n)[:n] }

func (a array[T]) Index(i int) any { return &a[i] }
func (array[T]) IndexType() any    { return new(T) }
func (a array[T]) slice() any      { return []T(a) }

// arguments returns what pgx takes for a statement. Where it does not ask the server
// for the types, it has to tell them from plain slices.
func arguments(mode pgx.QueryExecMode, st statement) []any {
	args := slices.Concat([]any{mode}, st.args)
	for i, arg := range args {
		if a, ok := arg.(interface{ slice() any }); ok && mode == pgx.QueryExecModeExec {
			args[i] = a.slice()
		}
	}
	return args
}
