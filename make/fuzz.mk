# Runs every Fuzz target in the tree, one after another. FUZZ narrows them: make fuzz FUZZ=FuzzCSV
FUZZTIME ?= 2m
FUZZ ?= Fuzz

.PHONY: fuzz

fuzz:
	@set -e; for target in $$(grep -rEo --include='*_test.go' '^func $(FUZZ)[A-Za-z0-9_]*' . | sed 's/:func /:/' | sort); do \
		package=$$(dirname $${target%%:*}); name=$${target##*:}; \
		echo "$$package $$name"; \
		go test $$package -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 2s $(FUZZFLAGS); \
	done
