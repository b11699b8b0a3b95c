ludus_folder_library(ludus_core
  EXCEPT "^train/torch/"
  PUBLIC ludus_proto fmt::fmt nlohmann_json::nlohmann_json PkgConfig::libzmq
         PkgConfig::prometheus-cpp-core Threads::Threads
  PRIVATE ${CMAKE_DL_LIBS} ${DNNL_LIBRARY} ${GOMP_LIBRARY} ${ONNX_LIBRARY} OpenSSL::Crypto
          PkgConfig::cpp-httplib PkgConfig::hiredis PkgConfig::libarchive PkgConfig::tomlplusplus PkgConfig::uchardet
          spdlog::spdlog ZLIB::ZLIB)
file(GLOB models CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/*.safetensors)
ludus_embed(ludus_core shipped_models ${models})
set_source_files_properties(search/alphabeta/tuner.cc train/kernels/float_norm.cc inference/cpu/kernels.cc
  PROPERTIES COMPILE_OPTIONS "-O3;-fopenmp-simd;-fno-trapping-math")
set_source_files_properties(train/kernels/float_convolution.cc inference/x86/vnni_convolution.cc inference/x86/winograd_convolution.cc
  PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)

# LibTorch is slow to link and to start, so it lives in a module that is loaded when needed.
file(GLOB torch_sources CONFIGURE_DEPENDS train/torch/*.cc)
if(LUDUS_CUDA)
  list(TRANSFORM torch_sources REPLACE "no_gpu.cc$" cuda/gpu.cc)
endif()
add_library(ludus_torch MODULE ${torch_sources} train/kernels/float_convolution.cc train/kernels/float_norm.cc)
# Without it, at::parallel_for uses one thread.
set_source_files_properties(train/torch/boards.cc PROPERTIES COMPILE_OPTIONS -fopenmp)
ludus_expose_folder(ludus_torch)
target_link_libraries(ludus_torch PRIVATE ludus_libtorch ${GOMP_LIBRARY})
