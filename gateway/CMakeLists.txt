ludus_folder_library(ludus_gateway
  PUBLIC ludus_core ludus_proto_play
  PRIVATE ${GRPC_REFLECTION_LIBRARY})
