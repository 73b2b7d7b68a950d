.PHONY: bench-formats

bench: bench-formats

bench-formats:
	go test -run '^$$' -bench Write ./internal/formats/output
	go test -run '^$$' -bench Scaling -benchtime 3x ./internal/formats/input
