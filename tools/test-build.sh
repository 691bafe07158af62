#!/usr/bin/env bash
# Builds the package another way, and runs the tests on that build.
set -euo pipefail

folder=$PWD/_build/$1
mkdir -p "$folder/library"
preload=""
case "$1" in
  test-clang) settings="CXX17 = clang++" ;;
  test-portable) settings="CPPFLAGS += -DDYNMAXENT_PORTABLE" ;;
  sanitize)
    settings="CXX17 = g++ -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
CXX17FLAGS = -g1 -O1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS"
    # R itself is not instrumented, so the runtime has to be loaded before it.
    preload="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)"
    # R keeps its memory until it exits.
    export ASAN_OPTIONS=detect_leaks=0
    ;;
esac
echo "$settings" > "$folder/Makevars"

R_MAKEVARS_USER=$folder/Makevars R CMD INSTALL --preclean --clean \
  --no-test-load --library="$folder/library" .
LD_PRELOAD=$preload R_LIBS="$folder/library:${R_LIBS:-}" Rscript tools/test.R
