# libFuzzer targets: each tests/fuzz/fuzz_NAME.c is one, with seeds from NAME in seeds.py.

FUZZ_TARGETS ?= $(ALL_FUZZ_TARGETS)
FUZZ_SECONDS ?= 300
FUZZ_CC ?= clang

# The short run's length in inputs, for a target that has no FUZZ_RUNS_NAME.
FUZZ_RUNS := 1000
FUZZ_RUNS_address := 20000
FUZZ_RUNS_edit := 2000
FUZZ_RUNS_oid := 20000
FUZZ_RUNS_pcep := 3000
FUZZ_RUNS_rpc := 5000
FUZZ_RUNS_rsvp := 3000
FUZZ_RUNS_stateful := 3000
FUZZ_RUNS_text := 5000
FUZZ_RUNS_walk := 500

ALL_FUZZ_TARGETS := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
VARIANT_FLAGS_fuzz := $(VARIANT_FLAGS_asan) -fsanitize=fuzzer-no-link
FUZZ_MAKE = $(MAKE) --no-print-directory -j$(JOBS) VARIANT=fuzz

.PHONY: fuzz test-fuzz

fuzz:
	@tests/install-packages $(TEST_PACKAGES)
	@$(MAKE) --no-print-directory -j$(JOBS) VARIANT= build/fuzz/seeds
	@$(FUZZ_MAKE) --keep-going $(addprefix fuzz-long/,$(FUZZ_TARGETS))

test-fuzz:
	@$(MAKE) --no-print-directory -j$(JOBS) VARIANT= build/fuzz/seeds
	@$(FUZZ_MAKE) $(addprefix fuzz-short/,$(FUZZ_TARGETS))

ifeq ($(VARIANT),)
# Some seeds are what the plain programs print.
build/fuzz/seeds: $(wildcard tests/fuzz/*.py tests/fuzz/fuzz_*.c tests/e2e/*.py docs/*.md) | all
	@rm -rf $@ $@.new
	@PCEP_BUILD=build PYTHONPATH=tests/e2e $(PYTHON) -B tests/fuzz/seeds.py $@.new $(ALL_FUZZ_TARGETS)
	@mv $@.new $@
endif

ifeq ($(VARIANT),fuzz)
override CC := $(FUZZ_CC)

$(BUILD)/libfuzzing.a: $(filter-out $(BUILD)/obj/tests/fuzz/fuzz_% %/main.o, \
		$(call objects,tests/fuzz tests/common $(CORE_FOLDERS) src/pcepd))
	@rm -f $@
	@$(AR) rcs $@ $^

# libFuzzer only looks for a mutator, which would not draw one from the archive.
$(addprefix $(BUILD)/fuzz_,$(ALL_FUZZ_TARGETS)): $(BUILD)/%: $(BUILD)/obj/tests/fuzz/%.o \
		$(BUILD)/obj/tests/fuzz/mutate.o $(BUILD)/libfuzzing.a
	@$(LINK) -fsanitize=fuzzer -Wl,--wrap=loop_call

# Runs a target in the build folder, where its log and any input that fails it are left.
run_fuzzer = cd $(BUILD) && \
	if ./fuzz_$* -timeout=60 -artifact_prefix=$*- $(1) seeds/$* >$*.log 2>&1; \
	then echo "  FUZZ $*: $$(tail -n 1 $*.log)"; \
	else grep -av '^\#[0-9]' $*.log | cut -c -300; echo "$* failed; see $(BUILD)/$*.log"; exit 1; fi

# Hints from comparisons include addresses, which would make each run another.
fuzz-short/%: $(BUILD)/fuzz_%
	@rm -rf $(BUILD)/short/$* && mkdir -p $(BUILD)/short/$*
	@$(call run_fuzzer,-seed=1 -use_cmp=0 -reload=0 -runs=$(or $(FUZZ_RUNS_$*),$(FUZZ_RUNS)) short/$*)

fuzz-long/%: $(BUILD)/fuzz_%
	@mkdir -p $(BUILD)/corpus/$*
	@$(call run_fuzzer,-max_total_time=$(FUZZ_SECONDS) corpus/$*)
endif
