package null

import "reflect"

// Is reports whether an interface is nil, or holds a nil pointer or function.
func Is(value any) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || (v.Kind() == reflect.Pointer || v.Kind() == reflect.Func) && v.IsNil()
}
