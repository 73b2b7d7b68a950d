.PHONY: models-tokens
models: models-tokens

TOKENS_MODELS := workers/morphology/models
TOKENS_EWT := $(TRELLIS_DATA)/syntax/ud-en-ewt/en_ewt-ud-train.conllu.gz --dev $(TRELLIS_DATA)/syntax/ud-en-ewt/en_ewt-ud-dev.conllu.gz

models-tokens: $(TRELLIS)
	$(TRELLIS) train tokenize -o $(TOKENS_MODELS)/fast $(TOKENS_EWT)
	$(TRELLIS) train lemmatize -o $(TOKENS_MODELS)/fast $(TOKENS_EWT)
