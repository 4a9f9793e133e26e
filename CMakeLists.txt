# The same addon as binding.gyp, for cmake-js: npx cmake-js compile -O build-cmake
cmake_minimum_required(VERSION 3.15)
project(vidtwin LANGUAGES CXX)

option(VIDTWIN_WERROR "Treat compiler warnings as errors" OFF)

find_package(Threads REQUIRED)
execute_process(
  COMMAND node -p "require('path').resolve(require('node-addon-api').include_dir)"
  WORKING_DIRECTORY ${CMAKE_SOURCE_DIR}
  OUTPUT_VARIABLE NODE_ADDON_API_DIR
  OUTPUT_STRIP_TRAILING_WHITESPACE)

add_library(vidtwin SHARED native/addon.cc native/bind_judge.cc native/hamming.cc native/hamming_index.cc
                           native/launch.cc native/planes.cc native/sieve.cc native/spectra.cc native/transforms.cc
                           ${CMAKE_JS_SRC})
set_target_properties(vidtwin PROPERTIES PREFIX "" SUFFIX ".node")
target_compile_features(vidtwin PRIVATE cxx_std_17)
target_compile_definitions(vidtwin PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS)
target_include_directories(vidtwin SYSTEM PRIVATE ${CMAKE_JS_INC} ${NODE_ADDON_API_DIR})
target_link_libraries(vidtwin PRIVATE ${CMAKE_JS_LIB} Threads::Threads)

if(MSVC)
  target_compile_definitions(vidtwin PRIVATE _HAS_EXCEPTIONS=1)
  if(CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
    execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                            ${CMAKE_STATIC_LINKER_FLAGS})
  endif()
else()
  # A fused multiply-add rounds once where TypeScript rounds twice.
  target_compile_options(vidtwin PRIVATE -ffp-contract=off -Wall -Wextra $<$<BOOL:${VIDTWIN_WERROR}>:-Werror>)
endif()
