// Package null lets a resource have plain Go fields that are null in JSON when unset.
package null

// IfZero returns nil for the zero value, and a pointer to any other.
func IfZero[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}
