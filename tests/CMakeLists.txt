find_package(GTest REQUIRED)
find_library(rapidcheck_LIBRARY rapidcheck REQUIRED)

# Each folder of tests/unit is one executable, so that a change relinks few of them.
file(GLOB suites CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit unit/*)
foreach(suite ${suites})
  file(GLOB sources CONFIGURE_DEPENDS unit/${suite}/*.cpp)
  add_executable(test_${suite} ${sources})
  target_include_directories(test_${suite} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_options(test_${suite} PRIVATE -O0)
  if(suite MATCHES "^algebra")
    target_link_libraries(test_${suite} PRIVATE hydlac_algebra)
  else()
    target_link_libraries(test_${suite} PRIVATE hydlac_driver)
  endif()
  target_link_libraries(test_${suite} PRIVATE GTest::gtest_main ${rapidcheck_LIBRARY} fmt::fmt
                        nlohmann_json::nlohmann_json pugixml::pugixml)
  add_test(NAME unit_${suite} COMMAND test_${suite} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()

find_program(PYTHON python3 HINTS /usr/bin REQUIRED)
find_file(LIT lit.py HINTS ${LLVM_INSTALL_PREFIX}/build/utils/lit REQUIRED)
add_test(NAME file COMMAND ${PYTHON} -B ${LIT} -sv -D build=${PROJECT_BINARY_DIR}
         ${CMAKE_CURRENT_SOURCE_DIR}/file)
