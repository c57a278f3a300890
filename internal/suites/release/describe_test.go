package release

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"

	"github.com/onramp/onramp/internal/testkit/flowtest"
)

// describer lists a package's API, with one entry for each thing that may never change.
type describer struct {
	pkg     *types.Package
	entries []string
}

func describe(pkg *types.Package) []string {
	d := describer{pkg: pkg}
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch object := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			d.add("const %s %s = %s", name, d.text(object.Type()), object.Val().ExactString())
		case *types.Var:
			d.add("var %s %s", name, d.text(object.Type()))
		case *types.Func:
			d.add("func %s%s", name, d.signature(object.Signature()))
		case *types.TypeName:
			d.namedType(object)
		}
	}
	return d.entries
}

func (d *describer) add(format string, args ...any) {
	d.entries = append(d.entries, strings.TrimSpace(short(d.pkg.Path())+": "+fmt.Sprintf(format, args...)))
}

func (d *describer) namedType(object *types.TypeName) {
	name := d.text(object.Type())
	switch underlying := object.Type().Underlying().(type) {
	case *types.Interface: // one entry, since a new method breaks every implementation
		var methods []string
		for method := range underlying.Methods() {
			methods = append(methods, method.Name()+d.signature(method.Signature()))
		}
		d.add("type %s interface { %s }", name, strings.Join(methods, "; "))
		return
	case *types.Struct:
		d.structType(name, underlying)
	default:
		d.add("type %s %s", name, d.text(underlying))
	}
	if named, ok := object.Type().(*types.Named); ok {
		for method := range named.Methods() {
			if method.Exported() {
				d.add("method (%s) %s%s", d.text(method.Signature().Recv().Type()), method.Name(), d.signature(method.Signature()))
			}
		}
	}
}

func (d *describer) structType(name string, fields *types.Struct) {
	d.add("type %s struct", name)
	exported := 0
	for i := range fields.NumFields() {
		if field := fields.Field(i); field.Exported() {
			exported++
			embedded := map[bool]string{true: "embedded "}[field.Embedded()]
			d.add("%sfield %s.%s %s %s", embedded, name, field.Name(), d.text(field.Type()), fields.Tag(i))
		}
	}
	if short(d.pkg.Path()) == "store" { // a host's store would ignore a new field
		d.add("type %s has %d fields", name, fields.NumFields())
	}
	if exported > 0 && types.Comparable(fields) {
		d.add("type %s is comparable", name)
	}
}

// signature leaves out the names of parameters, which callers do not depend on.
func (d *describer) signature(s *types.Signature) string {
	list := func(tuple *types.Tuple, variadic bool) string {
		var texts []string
		for v := range tuple.Variables() {
			texts = append(texts, d.text(v.Type()))
		}
		if variadic {
			texts[len(texts)-1] = "..." + strings.TrimPrefix(texts[len(texts)-1], "[]")
		}
		return "(" + strings.Join(texts, ", ") + ")"
	}
	var text string
	for param := range s.TypeParams().TypeParams() {
		text += "[" + d.text(param) + " " + d.text(param.Constraint()) + "]"
	}
	if text += list(s.Params(), s.Variadic()); s.Results().Len() > 0 {
		text += " " + list(s.Results(), false)
	}
	return text
}

func (d *describer) text(typ types.Type) string {
	if signature, ok := typ.(*types.Signature); ok {
		return "func" + d.signature(signature)
	}
	return types.TypeString(typ, func(other *types.Package) string {
		if other == d.pkg {
			return ""
		}
		return short(other.Path())
	})
}

func compile(t *testing.T, source string) *types.Package {
	files := token.NewFileSet()
	file := flowtest.Must(parser.ParseFile(files, "p.go", source, 0))(t)
	return flowtest.Must(new(types.Config).Check("p", files, []*ast.File{file}, nil))(t)
}
