// Package dsl turns the text of a policy into syntax trees and table rows, and reports what is
// wrong with it. It knows the language's shape and nothing of its meaning.
package dsl

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// Pos is a place in a file.
type Pos struct {
	File   string
	Offset int
}

// Advance returns the place n octets further on.
func (p Pos) Advance(n int) Pos { return Pos{p.File, p.Offset + n} }

// Location is a Pos as people read it. Columns count characters.
type Location struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
}

func (l Location) String() string {
	if l.Line == 0 {
		return l.File
	}
	return fmt.Sprintf("%s:%d:%d", l.File, l.Line, l.Column)
}

// File is a source file, as UTF-8 with LF line ends.
type File struct {
	Name string
	Text string

	indexOnce  sync.Once
	lineStarts []int32
}

func (f *File) starts() []int32 {
	f.indexOnce.Do(func() {
		f.lineStarts = make([]int32, 0, strings.Count(f.Text, "\n")+2)
		offset := 0
		for line := range strings.SplitAfterSeq(f.Text, "\n") {
			f.lineStarts = append(f.lineStarts, int32(offset))
			offset += len(line)
		}
	})
	return f.lineStarts
}

// locate returns the location of an offset, and the text of its line.
func (f *File) locate(offset int) (Location, string) {
	offset = min(offset, len(f.Text))
	line, _ := slices.BinarySearch(f.starts(), int32(offset)+1)
	start := int(f.starts()[line-1])
	text, _, _ := strings.Cut(f.Text[start:], "\n")
	return Location{f.Name, line, utf8.RuneCountInString(f.Text[start:offset]) + 1}, text
}

// Files holds source files by name.
type Files map[string]*File

// FilesOf makes files of texts by name.
func FilesOf(texts map[string]string) Files {
	files := Files{}
	for name, text := range texts {
		files[name] = &File{Name: name, Text: text}
	}
	return files
}

// Locate returns the location of p, and the text of its line.
func (fs Files) Locate(p Pos) (Location, string) {
	if file := fs[p.File]; file != nil {
		return file.locate(p.Offset)
	}
	return Location{File: p.File}, ""
}
