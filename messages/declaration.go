package messages

import "slices"

// Scope is the largest stretch of a document that a stage must see at once.
type Scope string

// The scopes. A long document is cut at blank lines unless a stage has ScopeDocument.
const (
	ScopeSentence  Scope = "sentence"
	ScopeParagraph Scope = "paragraph"
	ScopeDocument  Scope = "document"
)

// Declaration is all that the rest of the system knows about a stage. It is plain data, so that an
// orchestrator can check pipelines with stages that it does not link.
type Declaration struct {
	Name    string     `json:"name"`
	Summary string     `json:"summary,omitempty"`
	Scope   Scope      `json:"scope,omitempty"` // ScopeDocument if empty
	Options []Option   `json:"options,omitempty"`
	Needs   []LayerUse `json:"needs,omitempty"`
	Gives   []LayerUse `json:"gives,omitempty"`
	// Writes is the default name of the view that the stage adds, if it adds one. The stages
	// after it read that view.
	Writes string `json:"writes,omitempty"`
}

// LayerUse is a layer that a stage needs or gives.
type LayerUse struct {
	Layer string `json:"layer"`
	// View is empty for the view that the node reads, the declaration's Writes for the view that
	// it writes, or the name of any other view.
	View string `json:"view,omitempty"`
	// If lists conditions that must all hold for the use to apply.
	If []Condition `json:"if,omitempty"`
}

// LangOption stands for the job's language in a Condition.
const LangOption = "lang"

// Condition holds when the option has one of the values or, with Not, none of them.
type Condition struct {
	Option string   `json:"option"`
	Is     []string `json:"is"`
	Not    bool     `json:"not,omitempty"`
}

// Layers returns unconditional uses of layers of the view that a node reads.
func Layers(names ...string) []LayerUse {
	uses := make([]LayerUse, len(names))
	for i, name := range names {
		uses[i].Layer = name
	}
	return uses
}

// When returns u on the further condition that the option has one of the values.
func (u LayerUse) When(option string, values ...string) LayerUse {
	u.If = append(slices.Clip(u.If), Condition{Option: option, Is: values})
	return u
}

// Unless returns u on the further condition that the option has none of the values.
func (u LayerUse) Unless(option string, values ...string) LayerUse {
	u.If = append(slices.Clip(u.If), Condition{Option: option, Is: values, Not: true})
	return u
}

// Applies reports whether the use holds for a language and options as Resolve returns them.
func (u LayerUse) Applies(lang string, options map[string]string) bool {
	for _, c := range u.If {
		value := options[c.Option]
		if c.Option == LangOption {
			value = lang
		}
		if slices.Contains(c.Is, value) == c.Not {
			return false
		}
	}
	return true
}
