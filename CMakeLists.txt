cmake_minimum_required(VERSION 3.25)
project(hydlac VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Compiler from HydLa to hybrid automata, with an exact verifier")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(HYDLAC_TESTS "Build the tests" ON)
option(HYDLAC_WERROR "Treat warnings as errors" OFF)
option(HYDLAC_PCH "Precompile the headers that most files include" OFF)
option(HYDLAC_SANITIZE "Check addresses and undefined behaviour at run time" OFF)
option(HYDLAC_FUZZ "Build the libFuzzer targets; needs Clang" OFF)
add_compile_options(-Wall -Wextra -Wconversion -Wno-missing-field-initializers
                    $<$<BOOL:${HYDLAC_WERROR}>:-Werror>)
if(HYDLAC_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
  set_source_files_properties(driver/process/heap.cpp PROPERTIES COMPILE_DEFINITIONS HYDLAC_SANITIZE)
endif()
if(HYDLAC_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

include(cmake/dependencies.cmake)
include(cmake/embed.cmake)
include(cmake/layers.cmake)

hydlac_layer(algebra PUBLIC hydlac::llvm PRIVATE hydlac::flint hydlac::z3 fmt::fmt)
hydlac_layer(ir PUBLIC hydlac_algebra PRIVATE fmt::fmt)
hydlac_layer(frontend PUBLIC hydlac_ir PRIVATE fmt::fmt)
hydlac_layer(semantics PUBLIC hydlac_ir PRIVATE Boost::headers fmt::fmt)
hydlac_layer(passes PUBLIC hydlac_semantics PRIVATE Boost::headers fmt::fmt)
hydlac_layer(verify PUBLIC hydlac_semantics PRIVATE fmt::fmt)
hydlac_layer(backends PUBLIC hydlac_ir
             PRIVATE PkgConfig::graphviz nlohmann_json::nlohmann_json pugixml::pugixml fmt::fmt)
file(GLOB page_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     backends/report/*.js backends/report/*.css backends/report/*.html)
hydlac_embed(hydlac_backends ${page_files})
hydlac_layer(driver PUBLIC hydlac_frontend hydlac_passes hydlac_verify hydlac_backends
             PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json fmt::fmt)
set_source_files_properties(driver/cli/command_line.cpp PROPERTIES
                            COMPILE_DEFINITIONS HYDLAC_VERSION="${PROJECT_VERSION}"
                            COMPILE_OPTIONS -O1 SKIP_PRECOMPILE_HEADERS ON)

add_executable(hydlac driver/main.cpp)
target_link_libraries(hydlac PRIVATE hydlac_driver)
target_link_options(hydlac PRIVATE LINKER:--as-needed)
file(CREATE_LINK hydlac ${PROJECT_BINARY_DIR}/hylagi SYMBOLIC)
include(cmake/package.cmake)

if(HYDLAC_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
