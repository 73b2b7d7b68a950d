package tagging

import (
	"slices"

	"github.com/trellis-nlp/trellis/internal/nlp/treebank"
)

// Train makes a tagger from tagged sentences.
type Train func(sentences []treebank.Sentence) (Tagger, error)

// Jackknife returns the sentences as tagged by taggers that have not seen them: each of several
// runs of sentences is tagged by one trained on all the others. What learns from these tags meets
// the mistakes that it will meet in use. A single sentence keeps its tags.
func Jackknife(sentences []treebank.Sentence, folds int, train Train) ([]treebank.Sentence, error) {
	if folds = min(folds, len(sentences)); folds < 2 {
		return sentences, nil
	}
	var retagged []treebank.Sentence
	for fold := range folds {
		start, end := fold*len(sentences)/folds, (fold+1)*len(sentences)/folds
		tagger, err := train(slices.Concat(sentences[:start], sentences[end:]))
		if err != nil {
			return nil, err
		}
		retagged = append(retagged, Retag(tagger, sentences[start:end])...)
	}
	return retagged, nil
}
