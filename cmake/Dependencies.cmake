find_package(Boost 1.74 REQUIRED CONFIG)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Protobuf REQUIRED)
find_package(spdlog REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
foreach(package grpc++ hiredis libarchive libzmq prometheus-cpp-core tomlplusplus uchardet)
  pkg_check_modules(${package} REQUIRED IMPORTED_TARGET ${package})
endforeach()

# The libraries that are found by their files have CMake packages that ask for development files
# which Ludus does not need.
find_library(DNNL_LIBRARY dnnl REQUIRED)
find_library(FATHOM_LIBRARY fathom REQUIRED)
find_library(GLOO_LIBRARY gloo REQUIRED)
find_library(GOMP_LIBRARY NAMES gomp libgomp.so.1 REQUIRED)
find_library(GRPC_REFLECTION_LIBRARY grpc++_reflection REQUIRED)
find_library(ONNX_LIBRARY onnx_proto REQUIRED)
find_program(GRPC_CPP_PLUGIN grpc_cpp_plugin REQUIRED)

if(LUDUS_PYTHON)
  # As a whole, libarchive needs glibc 2.36 and 33 MB of ICU. A wheel takes only the parts that Ludus
  # calls, which need neither.
  find_library(ARCHIVE_PARTS libarchive.a REQUIRED)
  set_property(TARGET PkgConfig::libarchive
    PROPERTY INTERFACE_LINK_LIBRARIES ${ARCHIVE_PARTS} bz2 lzma nettle z zstd)
endif()
