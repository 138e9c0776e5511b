package sdf

import (
	"slices"
	"sort"
)

// order is a sorted set of joined keys. It is cut into runs, so that a change moves few of them.
type order [][]string

const longestRun = 512

// seek returns the place of the first key that is not less than one. The run may be past the last.
func (o order) seek(key string) (run, at int) {
	run = sort.Search(len(o), func(i int) bool { return o[i][len(o[i])-1] >= key })
	if run < len(o) {
		at, _ = slices.BinarySearch(o[run], key)
	}
	return run, at
}

// from returns the first key that is not less than one.
func (o order) from(key string) (_ string, found bool) {
	if run, at := o.seek(key); run < len(o) {
		return o[run][at], true
	}
	return "", false
}

// with adds a key that is absent.
func (o order) with(key string) order {
	run, at := o.seek(key)
	if len(o) == 0 {
		return order{{key}}
	} else if run == len(o) {
		run, at = run-1, len(o[run-1])
	}
	o[run] = slices.Insert(o[run], at, key)
	if len(o[run]) > longestRun {
		o = slices.Insert(o, run+1, slices.Clone(o[run][longestRun/2:]))
		o[run] = slices.Clone(o[run][:longestRun/2])
	}
	return o
}

// without takes away a key that is present.
func (o order) without(key string) order {
	run, at := o.seek(key)
	o[run] = slices.Delete(o[run], at, at+1)
	if len(o[run]) == 0 {
		return slices.Delete(o, run, run+1)
	}
	return o
}
