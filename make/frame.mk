generate: $(TRELLIS)
	$(TRELLIS) stages --json > internal/catalog/stages.json
	$(TRELLIS) stages --markdown > docs/stages.md
