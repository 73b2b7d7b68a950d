package morphology

import "github.com/trellis-nlp/trellis/workers"

func wordsStages() []workers.Stage {
	store := morphemeStore()
	return []workers.Stage{morphemes(store), generate(store), Transliterate()}
}
