# The package is built into _build/, so only `make install` touches an installed
# copy of it. Missing dependencies go into the usual R library.

LIBRARY := $(CURDIR)/_build/library
RSCRIPT := R_LIBS="$(LIBRARY):$$R_LIBS" Rscript
SOURCES := DESCRIPTION NAMESPACE src/Makevars $(wildcard R/*.R data/* man/*.Rd) \
  $(wildcard src/*.cpp src/*.h src/core/*.cpp src/core/*.h)
export MAKEFLAGS := -j2

.NOTPARALLEL:
.PHONY: demo test install suggested document lint check check-minimal sanitize \
  test-clang test-portable coverage site bench clean

demo: _build/installed
	$(RSCRIPT) tools/demo.R

test: _build/installed
	Rscript tools/dependencies.R testthat withr
	$(RSCRIPT) tools/test.R

install:
	Rscript tools/dependencies.R
	R CMD INSTALL --preclean --clean .

# The tests skip what needs a suggested package that is absent.
suggested:
	Rscript tools/dependencies.R Suggests

_build/installed: $(SOURCES)
	Rscript tools/dependencies.R
	mkdir -p "$(LIBRARY)"
	R CMD INSTALL --preclean --clean --library="$(LIBRARY)" .
	touch $@

document:
	Rscript tools/dependencies.R roxygen2
	Rscript -e 'Rcpp::compileAttributes(); roxygen2::roxygenise(load_code = "source")'

lint: _build/installed
	Rscript tools/dependencies.R lintr
	$(RSCRIPT) tools/lint.R
	bash tools/lint-cpp.sh

check check-minimal:
	bash tools/check.sh $@

sanitize test-clang test-portable:
	Rscript tools/dependencies.R testthat withr
	bash tools/test-build.sh $@

coverage:
	Rscript tools/dependencies.R covr
	Rscript tools/coverage.R

site:
	Rscript tools/dependencies.R pkgdown
	Rscript -e 'pkgdown::build_reference_index()'

bench: _build/installed
	Rscript tools/dependencies.R nleqslv
	$(RSCRIPT) bench/speed.R

clean:
	rm -rf _build src/*.o src/core/*.o src/*.so
