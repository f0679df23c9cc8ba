# `make` and `make test` need only Go. With npm, `make` embeds Leaflet too.

GOLANGCI_VERSION := v2.15.0
GOLANGCI := bin/golangci-lint-$(GOLANGCI_VERSION)
GOVULNCHECK_VERSION := v1.11.0
NPM_INSTALLED := node_modules/.package-lock.json
LEAFLET := viewer/static/leaflet

.PHONY: build leaflet demo test race e2e fuzz lint vuln dist bench golden gallery guide demo-data clean

build: leaflet
	CGO_ENABLED=0 go build -trimpath -buildvcs=auto -o bin/densitile ./cmd/densitile

# Without npm, or if it fails, the viewer loads Leaflet from a CDN.
leaflet:
	@if command -v npm >/dev/null && $(MAKE) -s $(LEAFLET)/leaflet.js; then :; \
	else echo "Leaflet is not embedded; the viewer will load it from a CDN"; fi

$(LEAFLET)/leaflet.js: package-lock.json
	test -f node_modules/leaflet/dist/leaflet.js -a $(NPM_INSTALLED) -nt $< || npm ci --omit=dev --ignore-scripts
	mkdir -p $(LEAFLET)
	cp node_modules/leaflet/LICENSE node_modules/leaflet/dist/leaflet.css node_modules/leaflet/dist/leaflet.js $(LEAFLET)

demo: build
	bin/densitile demo

test:
	go test ./...

race:
	go test -race -short -timeout 30m ./...

# Real databases and clients, which .ci/run installs. The benchmark's own tests are here because they too need cgo.
e2e: build node_modules/.bin/tsc
	cd bench && go test ./...
	cd e2e && go test -count=1 -timeout 30m ./...

# Every fuzz target in turn.
FUZZTIME ?= 1m
fuzz:
	git grep -E '^func Fuzz' -- '*_test.go' | sed -E 's|/[^/]*:func (\w+).*| \1|' | while read -r package target; do \
		go test "./$$package" -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) || exit; \
	done

lint: $(GOLANGCI) node_modules/.bin/tsc
	go vet ./...
	$(GOLANGCI) run
	cd bench && go vet ./... && ../$(GOLANGCI) run
	cd e2e && ../$(GOLANGCI) run
	npx biome ci .
	npx tsc -p viewer
	npx tsc -p scripts

VULNDB ?= https://vuln.go.dev
vuln:
	go run golang.org/x/vuln/cmd/govulncheck@$(GOVULNCHECK_VERSION) -db $(VULNDB) ./...

dist: $(LEAFLET)/leaflet.js
	scripts/dist dist linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64

# ONLY=build,tiles runs some of the sections.
bench: build node_modules/.bin/tsc bench/clickhouse/node_modules/.package-lock.json
	cd bench && go run . -only "$(ONLY)"

bench/clickhouse/node_modules/.package-lock.json: bench/clickhouse/package-lock.json
	cd bench/clickhouse && npm ci --ignore-scripts

golden:
	go test ./cmd/densitile -run Golden -update

gallery:
	go run ./scripts/gallery

guide: build node_modules/.bin/tsc
	cd e2e && go test -count=1 -run 'TheGuide|README' . -update

demo-data: node_modules/.bin/tsc
	node scripts/demo-data.js

clean:
	rm -rf bin dist node_modules bench/clickhouse/node_modules $(LEAFLET)

# Stands for all the development packages.
node_modules/.bin/tsc: package-lock.json
	npm ci --ignore-scripts
	touch $@

$(GOLANGCI):
	GOBIN="$(CURDIR)/bin" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)
	mv bin/golangci-lint $@
