# liburlua. The objects are built once, and go into the shared library, the executable, the Lua
# module and the C tests.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
list(REMOVE_ITEM sources kernels/kernel.c)

add_library(urlua_objects OBJECT ${sources})
target_include_directories(urlua_objects PUBLIC include PRIVATE .)
target_link_libraries(urlua_objects PUBLIC ZLIB::ZLIB PkgConfig::LAPACKE m)
set(objects $<TARGET_OBJECTS:urlua_objects>)

# One source gives every kernel path, for each equation of state, with every slicing inside.
file(GLOB eos_kernels CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} eos/*/kernel.h)
file(GLOB includes CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} slicing/*/kernel.h)
list(TRANSFORM includes REPLACE ".+" "#include \"\\0\"\n")
list(JOIN includes "" includes)
file(CONFIGURE OUTPUT slicing_kernels.h CONTENT "${includes}")

macro(urlua_kernel_path name lanes)
  foreach(header ${eos_kernels})
    string(REGEX REPLACE "eos/(.*)/kernel.h" "urlua_kernels_${name}_\\1" target ${header})
    add_library(${target} OBJECT kernels/kernel.c)
    target_include_directories(${target} PRIVATE . include ${CMAKE_CURRENT_BINARY_DIR})
    target_compile_definitions(${target} PRIVATE
      URLUA_LANES=${lanes} URLUA_EOS_KERNEL="${header}" URLUA_KERNELS=${target})
    target_compile_options(${target} PRIVATE ${ARGN})
    list(APPEND objects $<TARGET_OBJECTS:${target}>)
  endforeach()
endmacro()

urlua_kernel_path(scalar 1)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  urlua_kernel_path(pair 2)
  urlua_kernel_path(avx2 4 -mavx2)
  urlua_kernel_path(avx512 8 -mavx512f -mavx512dq)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  urlua_kernel_path(pair 2)
endif()

add_library(urlua_static STATIC ${objects})
add_library(urlua_engine SHARED ${objects})
foreach(target urlua_static urlua_engine)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${target} PRIVATE ZLIB::ZLIB PkgConfig::LAPACKE m)
endforeach()
set_target_properties(urlua_engine PROPERTIES
  OUTPUT_NAME urlua EXPORT_NAME urlua VERSION ${PROJECT_VERSION} SOVERSION 0
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_library(urlua::urlua ALIAS urlua_engine)
