# `make` builds and never installs anything. `make demo`, `test`, `lint` and `deb` first install
# the Debian packages that they need and that are missing, after naming them.

# A variant is the same build with other flags, in a folder of its own.
VARIANT ?=
BUILD := build$(if $(VARIANT),/$(VARIANT))
# Light optimisation and line numbers alone halve the time to build the sanitizers'.
SANITIZED := -Og -g1 -U_FORTIFY_SOURCE
VARIANT_FLAGS_asan := $(SANITIZED) -fsanitize=address,undefined -fno-sanitize-recover=all \
	-fno-omit-frame-pointer
VARIANT_FLAGS_tsan := $(SANITIZED) -fsanitize=thread

BUILD_PACKAGES := gcc libc6-dev pkg-config libsnmp-dev libyang2-dev libxml2-dev libevent-dev libssl-dev \
	libpcap-dev libnetconf2-dev
DEMO_PACKAGES := $(BUILD_PACKAGES) snmp snmpd snmptrapd
DEB_PACKAGES := $(BUILD_PACKAGES) build-essential debhelper
INSTALL_TEST_PACKAGES := $(DEB_PACKAGES) git lintian systemd strace man-db python3-yaml \
	prometheus-snmp-exporter
TEST_PACKAGES := $(DEMO_PACKAGES) $(INSTALL_TEST_PACKAGES) \
	libcunit1-dev python3-pytest python3-pytest-xdist libyang2-tools \
	smitools graphviz tshark frr iproute2 util-linux mount strace libfaketime time
TEST_PACKAGES += clang libclang-rt-dev python3-networkx python3-ncclient python3-lxml openssh-server openssh-client python3-cryptography
LINT_PACKAGES := $(BUILD_PACKAGES) libcunit1-dev libigraph-dev clang-format clang-tidy flake8 git

# Debian's own Python is the one that sees Debian's Python packages.
PYTHON ?= /usr/bin/python3
JOBS ?= $(shell nproc)
LIBRARIES := netsnmp-agent libyang libxml-2.0 libevent_core libssl libcrypto libpcap libnetconf2

CFLAGS ?= -O2 -g -D_FORTIFY_SOURCE=2 -fstack-protector-strong
WARNINGS := -Wall -Wextra -Wshadow -Wformat=2 -Wstrict-prototypes -Wmissing-prototypes -Wvla \
	$(if $(CI)$(WERROR),-Werror)
INCLUDES = -D_GNU_SOURCE -I. -Isrc \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I $(LIBRARIES) 2>/dev/null))
ALL_CFLAGS = -std=gnu11 -pthread $(WARNINGS) $(INCLUDES) $(CPPFLAGS) $(CFLAGS) $(VARIANT_FLAGS_$(VARIANT))
LINK = $(CC) $(ALL_CFLAGS) $(LDFLAGS) -Wl,--as-needed -o $@ $^ $(shell pkg-config --libs $(LIBRARIES)) -lm

sources = $(sort $(wildcard $(addsuffix /*.c,$(1))))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(call sources,$(1)))
CORE_FOLDERS := src/base src/model src/observe src/path src/pcep src/rsvp src/te src/yang mapping agent
ALL_FOLDERS := $(CORE_FOLDERS) src/pcepd src/pcepctl src/pcepctl/netconf \
	tests/common tests/unit tests/bench tests/fuzz tests/tools
C_FILES := $(call sources,$(ALL_FOLDERS))
HEADERS := $(wildcard $(addsuffix /*.h,$(ALL_FOLDERS)))

.PHONY: all bench clean demo test test-unit test-e2e test-packages lint lint-quick tidy format docs check-libraries
.DELETE_ON_ERROR:

all: $(BUILD)/pcepd $(BUILD)/pcepctl

check-libraries:
	@pkg-config --exists $(LIBRARIES) || { \
		echo "Libraries are missing. On Debian: apt-get install $(BUILD_PACKAGES)" >&2; exit 1; }

$(BUILD)/obj/%.o: %.c Makefile | check-libraries
	@mkdir -p $(@D)
	@echo "  CC $(VARIANT) $<"
	@$(CC) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/obj/src/yang/modules.o: $(wildcard yang/*.yang yang/2017/*.yang)
$(BUILD)/obj/src/pcepctl/netconf/modules.o: $(wildcard yang/netconf/*.yang)

$(BUILD)/libpcepbridge.a: $(call objects,$(CORE_FOLDERS))
	@rm -f $@
	@$(AR) rcs $@ $^

$(BUILD)/pcepd: $(call objects,src/pcepd) $(BUILD)/libpcepbridge.a
	@$(LINK)

$(BUILD)/pcepctl: $(call objects,src/pcepctl src/pcepctl/netconf) $(BUILD)/libpcepbridge.a
	@$(LINK)

$(BUILD)/unit-tests: $(call objects,tests/unit tests/common) $(BUILD)/libpcepbridge.a
	@$(LINK) -lcunit

BENCH_PROGRAMS := $(BUILD)/baseline_subagent $(BUILD)/many_peers
$(BENCH_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/tests/bench/%.o $(BUILD)/libpcepbridge.a
	@$(LINK)

TEST_TOOLS := $(BUILD)/rsvp_dump $(BUILD)/yang_coverage
$(TEST_TOOLS): $(BUILD)/%: $(BUILD)/obj/tests/tools/%.o $(BUILD)/libpcepbridge.a
	@$(LINK)

PATH_PROGRAMS := $(BUILD)/engine_paths $(BUILD)/igraph_paths
$(PATH_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/tests/bench/%.o $(BUILD)/obj/tests/bench/graph_file.o \
		$(BUILD)/libpcepbridge.a
	@$(LINK) $(if $(filter igraph_paths,$*),-ligraph)

bench:
	@tests/install-packages $(TEST_PACKAGES) libigraph-dev
	@$(MAKE) --no-print-directory -j$(JOBS) all $(BENCH_PROGRAMS) $(PATH_PROGRAMS)
	@PCEP_BUILD=$(BUILD) $(PYTHON) -B tests/bench/bench.py $(PARTS)

demo:
	@tests/install-packages $(DEMO_PACKAGES)
	@$(MAKE) --no-print-directory -j$(JOBS) all
	@docs/demo.sh

# The end-to-end tests mostly wait, so more run at once than there are cores.
PYTEST = PCEP_BUILD=$(BUILD) $(PYTHON) -B -m pytest -c tests/e2e/pytest.ini -n $$(($(JOBS) * 2))

test-unit: $(BUILD)/unit-tests
	$(BUILD)/unit-tests

test-e2e: all $(BUILD)/many_peers $(BUILD)/engine_paths $(TEST_TOOLS)
	$(PYTEST) tests/e2e $(TESTS)

test-packages:
	@tests/install-packages $(TEST_PACKAGES)

test: test-packages
	@for variant in "" asan; do \
		$(MAKE) --no-print-directory -j$(JOBS) VARIANT=$$variant all test-unit || exit; done
	@$(MAKE) --no-print-directory -j$(JOBS) VARIANT=tsan all
	@$(MAKE) --no-print-directory test-fuzz
	@$(MAKE) --no-print-directory test-e2e
	@$(MAKE) --no-print-directory test-e2e VARIANT=asan TESTS='-m "not once"'
	@$(MAKE) --no-print-directory test-e2e VARIANT=tsan TESTS='-m threads'

lint: lint-quick
	@$(MAKE) --no-print-directory -j$(JOBS) tidy

lint-quick:
	@tests/install-packages $(LINT_PACKAGES)
	@clang-format --dry-run --Werror $(C_FILES) $(HEADERS)
	$(PYTHON) -m flake8 tests
	$(PYTHON) -B tests/layers.py

tidy: $(addprefix tidy/,$(C_FILES))

# The analyser follows fewer paths through a function than by default, which takes five times as long.
TIDY_NODES ?= 40000
tidy/%:
	@echo "  TIDY $*"
	@clang-tidy --quiet $* -- -std=gnu11 $(INCLUDES) -Xclang -analyzer-config \
		-Xclang max-nodes=$(TIDY_NODES) 2>/dev/null

# With a smaller budget it loses track of which messages own themselves, and sees a use after free.
tidy/src/rsvp/outgoing.c: override TIDY_NODES = 40000

format:
	@clang-format -i $(C_FILES) $(HEADERS)

# The tables at the ends of the two pages on mappings, and the exporter's modules.
docs: all $(BUILD)/yang_coverage
	sed -i '/^| object |/,$$d' docs/mapping.md docs/mapping-te.md
	$(BUILD)/pcepctl map --markdown MPLS-TE-STD-MIB >>docs/mapping-te.md
	$(BUILD)/pcepctl map --markdown >>docs/mapping.md
	$(PYTHON) -B tests/e2e/exporter_module.py >docs/examples/snmp_exporter.yml
ifdef PUBLISHED
	sed -i '/^| module |/,$$d' docs/coverage.md
	$(BUILD)/yang_coverage $(PUBLISHED) >>docs/coverage.md
endif

clean:
	rm -rf build

include src/install/install.mk

include tests/fuzz/fuzz.mk

-include $(patsubst %.o,%.d,$(call objects,$(ALL_FOLDERS)))
