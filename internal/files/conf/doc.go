// Package conf reads settings from YAML or JSON, lays overrides on them, and
// fills structs from them. Every value remembers where it was given, so each
// error names a file and line, or a flag, and is bad input in the sense of
// package input.
//
// Keys match whatever their letter case and spaces. A method that takes a key
// also takes a dotted path, such as "ring.slots" or "nodes[2].work".
//
// # Structs
//
// A field is a setting if it has a key tag. Embedded structs without one are inline.
//
//	key:"clock"       its name
//	doc:"one line"    its help
//	min:"1Hz"         bounds in the field's own unit, for each element of a list
//	max:"1088"
//	above:"0"
//	enum:"a,b,c"      the choices of a string, in any letter case
//	signed:"true"     the number may be negative, as it may under a negative bound
//	infinite:"true"   the float may be "inf"
//	required:"true"   it must be given; on a struct, so must all its fields
//	required:"false"  it may be left out, even under DecodeAll or a required struct
//
// A field may be a bool, number, string, [encoding.TextUnmarshaler],
// [units.OrAuto] or struct; a slice, string-keyed map or pointer of these; or
// a *[Section] or [Value], which is kept undecoded. A pointer is optional
// unless it is itself tagged as required. A list replaces the default list; a
// map adds to the default map. A lone value is a list of one, and 10us,90us a
// list of two.
//
// A struct may have these methods:
//
//	SetDefaults()                             for a new element of a list, map or pointer
//	Validate(fail func(key, problem string))  once it is filled; keys are relative to it
package conf
