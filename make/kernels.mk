KERNELS := internal/nlp/kernels

.PHONY: kernels verify-kernels test-arm64 bench-kernels

# Writes the assembly and its Go declarations.
kernels:
	go -C tools/kernels run . -pkg kernels -out ../../$(KERNELS)/kernels_amd64.s -stubs ../../$(KERNELS)/kernels_amd64.go
	go -C tools/kernels run ./neon > $(KERNELS)/kernels_arm64.s

# Fails if the committed assembly is not what the generator writes.
verify-kernels: kernels
	git diff --exit-code -- '$(KERNELS)/kernels_a*'

# Needs qemu-aarch64 (Debian: qemu-user).
test-arm64:
	GOARCH=arm64 go test -exec qemu-aarch64 ./$(KERNELS)
	GOARCH=arm64 go test -exec qemu-aarch64 -run Shipped ./internal/nlp/neural

bench: bench-kernels
bench-kernels:
	go test -run '^$$' -bench . -cpu 1 ./$(KERNELS)
