VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
DIST_DIR = dist
GOLANGCI_LINT ?= golangci-lint

BUILD = go build -trimpath -ldflags '-s -w -X main.version=$(VERSION)'
SHA256SUM = $(if $(shell command -v sha256sum),sha256sum,shasum -a 256)

.PHONY: build build-z3 test lint bench bench-standard bench-teams bench-irregular dist clean

build:
	CGO_ENABLED=0 $(BUILD) -o bin/ ./cmd/abacsym

# Needs a C compiler and Z3's library and headers (on Debian, libz3-dev).
build-z3:
	CGO_ENABLED=1 $(BUILD) -tags z3 -o bin/ ./cmd/abacsym

test:
	go test ./...

lint:
	go vet ./...
	go vet -tags z3 ./...
	$(GOLANGCI_LINT) run

# Each part rewrites its own figures in docs/performance.md. They must not run at the same time.
bench:
	$(MAKE) bench-teams
	$(MAKE) bench-irregular
	$(MAKE) bench-standard

BENCH = bin/abacsym bench --timeout 10s --update docs/performance.md

# Z3 gets a binary of its own, so that loading its library is not counted against the built-in solver.
# BENCH_FILES are the public policies that the page names; they are not in this repository.
# BENCH_RELEASED is the binary of the last release, if you have it.
BENCH_FILES ?= $(wildcard ../shared/public/arbac/*.arbac)
BENCH_RELEASED ?=
BENCH_BUDGET ?= 11m
bench-standard: build
	-CGO_ENABLED=1 $(BUILD) -tags z3 -o bin/abacsym-z3 ./cmd/abacsym
	$(BENCH) --family standard --size 10,100,300,1000,10000 --repeats 3 --budget $(BENCH_BUDGET) --z3-binary bin/abacsym-z3 \
		$(if $(BENCH_RELEASED),--released-binary $(BENCH_RELEASED)) --output bin/bench/standard $(BENCH_FILES)

bench-teams: build
	$(BENCH) --part teams --family teams --tool validate,symbolic,check --repeats 3 --output bin/bench/teams

bench-irregular: build
	$(BENCH) --part irregular --irregular 300 --tool symbolic,ic3,abc,explicit --repeats 1 --output bin/bench/irregular

# What an archive holds beside the binary: the manual, and all that it links to. A test checks the links.
DIST_FILES = LICENSE README.md docs examples schema example_test.go

# One archive for each platform, and their checksums, in dist/. Windows archives need zip.
dist:
	rm -rf "$(DIST_DIR)"
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; name=abacsym_$(VERSION)_$${os}_$${arch}; \
		mkdir -p "$(DIST_DIR)/$$name"; \
		CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch $(BUILD) -o "$(DIST_DIR)/$$name/" ./cmd/abacsym; \
		cp -R $(DIST_FILES) "$(DIST_DIR)/$$name/"; \
		(cd "$(DIST_DIR)"; if [ $$os = windows ]; then zip -qr $$name.zip $$name; else tar -czf $$name.tar.gz $$name; fi); \
		rm -r "$(DIST_DIR)/$$name"; \
	done
	cd "$(DIST_DIR)" && $(SHA256SUM) abacsym_* > SHA256SUMS

clean:
	rm -rf bin dist
