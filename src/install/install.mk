# `make install`, `make uninstall` and `make deb`.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
SBINDIR ?= $(PREFIX)/sbin
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
DOCDIR ?= $(DATADIR)/doc/pcep-bridge
UNITDIR ?= $(PREFIX)/lib/systemd/system
SYSUSERSDIR ?= $(PREFIX)/lib/sysusers.d
SCHEMADIR = $(DATADIR)/pcep-bridge
COMPLETIONDIR = $(DATADIR)/bash-completion/completions

VERSION := $(shell sed -n 's/.*define PCEP_BRIDGE_VERSION "\(.*\)"/\1/p' src/base/util.h)
SUBSTITUTE = sed -e 's|@VERSION@|$(VERSION)|g' -e 's|@BINDIR@|$(BINDIR)|g' \
	-e 's|@SBINDIR@|$(SBINDIR)|g' -e 's|@DOCDIR@|$(DOCDIR)|g' -e 's|@SCHEMADIR@|$(SCHEMADIR)|g'

SCHEMAS := $(wildcard mibs/*.txt mibs/*/*.txt yang/*.yang yang/*/*.yang)
DOCUMENTS := $(patsubst docs/%,%,$(wildcard docs/*.md docs/examples/*))

.PHONY: install uninstall deb

# $(call each_file,ACTION) calls ACTION with the way to copy, the source and the destination.
define each_file
$(call $(1),program,$(BUILD)/pcepd,$(SBINDIR)/pcepd)
$(call $(1),program,$(BUILD)/pcepctl,$(BINDIR)/pcepctl)
$(call $(1),man,pcepd,$(MANDIR)/man8/pcepd.8)
$(call $(1),man,pcepctl,$(MANDIR)/man1/pcepctl.1)
$(call $(1),template,src/install/pcepd.service.in,$(UNITDIR)/pcepd.service)
$(call $(1),data,src/install/sysusers.conf,$(SYSUSERSDIR)/pcep-bridge.conf)
$(call $(1),data,src/install/completion.bash,$(COMPLETIONDIR)/pcepd)
$(call $(1),data,src/install/completion.bash,$(COMPLETIONDIR)/pcepctl)
$(foreach file,$(SCHEMAS),$(call $(1),data,$(file),$(SCHEMADIR)/$(file)))
$(foreach file,$(DOCUMENTS),$(call $(1),data,docs/$(file),$(DOCDIR)/$(file)))
endef

copy_program = install -D -m 755 $(1) "$(2)"
copy_data = install -D -m 644 $(1) "$(2)"
copy_template = $(SUBSTITUTE) $(1) | install -D -m 644 /dev/stdin "$(2)"
# Not kept in build/, where `sudo make install` would leave it to root.
copy_man = help=$$($(BUILD)/$(1) --help) && \
	page=$$(printf '%s\n' "$$help" | awk -v program=$(1) -v help=/dev/stdin \
		-v manual=docs/commands.md -f src/install/man.awk docs/man/$(1).*.in) && \
	printf '%s\n' "$$page" | $(call copy_template,-,$(2))

# The empty lines end a command.
define install_file
@$(call copy_$(1),$(2),$(DESTDIR)$(3))

endef
define remove_file
@rm -f "$(DESTDIR)$(3)"

endef

install: all
	$(call each_file,install_file)
	@echo "Installed in $(DESTDIR)$(PREFIX); $(DOCDIR)/operations.md has the next steps."

uninstall:
	$(call each_file,remove_file)
	@for folder in "$(DESTDIR)$(SCHEMADIR)" "$(DESTDIR)$(DOCDIR)"; do \
		[ ! -d "$$folder" ] || find "$$folder" -type d -empty -delete; done

# Debian's tools write in and beside the source, so they get a copy of it.
deb:
	@tests/install-packages $(DEB_PACKAGES)
	rm -rf build/deb
	mkdir -p build/deb/source
	cp -a $(filter-out build,$(wildcard *)) build/deb/source
	sed -i '1s/(.*)/($(VERSION))/' build/deb/source/debian/changelog
	cd build/deb/source && env -u MAKEFLAGS -u MAKELEVEL dpkg-buildpackage -b --no-sign -J$(JOBS)
