# Makes the folder `name` a library. Its headers are reached through a link in a directory of their
# own, so only a layer that links to it can include them.
function(hydlac_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(hydlac_${name} STATIC ${sources})
  set(headers ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${headers})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${name} ${headers}/${name} SYMBOLIC)
  target_include_directories(hydlac_${name} PUBLIC ${headers})
  target_link_libraries(hydlac_${name} ${ARGN})
  hydlac_precompile(hydlac_${name})
endfunction()

# CMake also names the header itself, by a path that would tie ccache's entries to one checkout.
if(CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  set(CMAKE_CXX_COMPILE_OPTIONS_USE_PCH -Xclang -include-pch -Xclang <PCH_FILE>)
endif()

# Precompiles the standard headers for `target`, and any others that follow it.
function(hydlac_precompile target)
  if(NOT HYDLAC_PCH)
    return()
  endif()
  set(headers <algorithm> <functional> <map> <memory> <optional> <set> <span> <stdexcept> <string>
    <unordered_map> <unordered_set> <vector> <llvm/ADT/STLExtras.h> <fmt/format.h> ${ARGN})
  target_precompile_headers(${target} PRIVATE ${headers})
  # A precompiled header holds the checkout's path, so ccache is given this to hash in its place.
  file(CONFIGURE OUTPUT CMakeFiles/${target}.dir/cmake_pch.hxx.pch.sum CONTENT "@headers@")
  # Without a time stamp in it, ccache can keep what is built from a precompiled header.
  target_compile_options(${target} PRIVATE
    "$<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>")
endfunction()
