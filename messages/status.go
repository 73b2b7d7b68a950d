package messages

// Status is the state of a fleet at one moment.
type Status struct {
	Queued  int  `json:"queued"`  // jobs accepted and not yet admitted
	Running int  `json:"running"` // jobs admitted and not yet finished
	Paused  bool `json:"paused"`  // admission is waiting for room in the store
	// StoreUsed and StoreLimit are in bytes, for one replica.
	StoreUsed  int64         `json:"store_used"`
	StoreLimit int64         `json:"store_limit"`
	Stages     []StageStatus `json:"stages"`
	// Refused counts the namespace's dead letters for jobs that never reached a stage.
	Refused int `json:"refused"`
}

// StageStatus is the state of one pool of a stage. Its counts are of jobs, except Failures.
type StageStatus struct {
	Stage    string `json:"stage"`
	Pool     string `json:"pool"`
	Waiting  int    `json:"waiting"`
	InFlight int    `json:"in_flight"`
	Workers  int    `json:"workers"`
	Failures int    `json:"failures"` // the namespace's dead letters
}

// Pipeline is a pipeline that jobs can name.
type Pipeline struct {
	Name       string `json:"name"`
	Summary    string `json:"summary,omitempty"`
	BuiltIn    bool   `json:"built_in"`
	Definition string `json:"definition,omitempty"`
}
