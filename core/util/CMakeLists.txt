ludus_folder_library(ludus_util
  PUBLIC fmt::fmt Threads::Threads
  PRIVATE OpenSSL::Crypto protobuf::libprotobuf spdlog::spdlog ZLIB::ZLIB)
ludus_vectorize(softmax.cc)
