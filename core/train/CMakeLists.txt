ludus_folder_library(ludus_train EXCEPT "^torch/" PUBLIC ludus_inference PRIVATE ${CMAKE_DL_LIBS})
ludus_vectorize(kernels/float_norm.cc kernels/float_nnue.cc)
set_source_files_properties(kernels/float_convolution.cc kernels/float_product.cc
  PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
if(LUDUS_PYTHON)
  return()
endif()

# LibTorch is slow to link and to start, so it lives in a module that is loaded when needed.
file(GLOB torch_sources CONFIGURE_DEPENDS torch/*.cc)
if(LUDUS_CUDA)
  list(TRANSFORM torch_sources REPLACE "no_gpu.cc$" cuda/gpu.cc)
endif()
add_library(ludus_torch MODULE ${torch_sources})
target_link_libraries(ludus_torch PRIVATE ludus_train ludus_libtorch ${GOMP_LIBRARY})
# Without OpenMP, at::parallel_for uses one thread.
set_source_files_properties(torch/boards.cc PROPERTIES COMPILE_OPTIONS -fopenmp)
