package messages

// Model names a model that a stage used.
type Model struct {
	Name     string `json:"name"`
	Checksum string `json:"checksum"`
}
