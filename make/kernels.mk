KERNELS := internal/nlp/kernels

.PHONY: kernels verify-kernels bench-kernels

# Writes the assembly and its Go declarations.
kernels:
	go -C tools/kernels run . -pkg kernels -out ../../$(KERNELS)/kernels_amd64.s -stubs ../../$(KERNELS)/kernels_amd64.go

# Fails if the committed assembly is not what the generator writes.
verify-kernels: kernels
	git diff --exit-code -- $(KERNELS)/kernels_amd64.s $(KERNELS)/kernels_amd64.go

bench: bench-kernels
bench-kernels:
	go test -run '^$$' -bench . -cpu 1 ./$(KERNELS)
