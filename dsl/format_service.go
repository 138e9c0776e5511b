package dsl

import "strings"

func (f *formatter) service(d Declaration) {
	f.add(0, d.Start, "service "+d.Service.Name.Text+" {")
	f.statements(1, d.Service.Body.Statements)
}

func (f *formatter) statements(indent int, statements []Statement) {
	for i := range statements {
		f.add(indent, statements[i].Verb.Pos.Offset, "")
		f.statement(indent, &statements[i])
	}
}

// extend adds to the latest line.
func (f *formatter) extend(text string) {
	line := &f.lines[len(f.lines)-1].cells[0]
	if *line != "" && !strings.HasPrefix(text, ",") {
		*line += " "
	}
	*line += text
}

// statement keeps the author's line breaks.
func (f *formatter) statement(indent int, s *Statement) {
	f.extend(s.Verb.Lower())
	if s.Text != nil {
		offset := s.Text.Pos.Offset
		for line := range strings.Lines(s.Text.Expression()) {
			if text := tidyExpression(line); text != "" && offset == s.Text.Pos.Offset {
				f.extend(text)
			} else if text != "" {
				f.add(indent+1, offset, text)
			}
			offset += len(line)
		}
	}
	f.body(indent, s.Verb.Pos.Offset, s.Body)
	if s.Else == nil {
		return
	}
	f.extend("else")
	if s.Else.Body != nil {
		f.body(indent, s.Verb.Pos.Offset, s.Else.Body)
	} else {
		f.statement(indent, s.Else.Statement)
	}
}

// body leaves on one line a body of at most one statement that was written so.
func (f *formatter) body(indent, start int, b *Body) {
	if b == nil {
		return
	}
	end := b.Close.Pos.Offset
	f.extend("{")
	if len(b.Statements) > 1 || strings.Contains(f.file.Text[start:end], "\n") {
		f.statements(indent+1, b.Statements)
		f.add(indent, end, "}")
		return
	}
	for i := range b.Statements {
		f.statement(indent, &b.Statements[i])
	}
	f.extend("}")
}
