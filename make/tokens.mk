.PHONY: models-tokens bench-tokens
models: models-tokens
bench: bench-tokens

TOKENS_MODELS := workers/morphology/models
TOKENS_EWT := $(TRELLIS_DATA)/syntax/ud-en-ewt/en_ewt-ud-train.conllu.gz --dev $(TRELLIS_DATA)/syntax/ud-en-ewt/en_ewt-ud-dev.conllu.gz
# news and interview are kept out to score on; conversation and GUM_court_carpet for their licence.
TOKENS_GUM := $(patsubst %,$(TRELLIS_DATA)/syntax/ud-en-gum-open/train-%.conllu.gz,academic bio court speech textbook vlog voyage) --skip-doc GUM_court_carpet
TOKENS_TEXT := $(patsubst %,--text $(TRELLIS_DATA)/text/oanc/%.txt.gz,911report government non-fiction plos travel_guides)

models-tokens: $(TRELLIS)
	$(TRELLIS) train tokenize -o $(TOKENS_MODELS)/fast $(TOKENS_EWT)
	$(TRELLIS) train lemmatize -o $(TOKENS_MODELS)/fast $(TOKENS_EWT)
	$(TRELLIS) train tokenize -o $(TOKENS_MODELS)/default $(TOKENS_EWT) $(TOKENS_GUM) $(TOKENS_TEXT)
	$(TRELLIS) train lemmatize -o $(TOKENS_MODELS)/default $(TOKENS_EWT) $(TOKENS_GUM)

bench-tokens:
	go test -tags accuracy -run '^$$' -bench 'Tokenize|Lemmatize' ./workers/morphology
