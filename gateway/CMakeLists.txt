ludus_folder_library(ludus_gateway
  EXCEPT "^web/"
  PUBLIC ludus_arena ludus_cluster ludus_proto_play
  PRIVATE ${GRPC_REFLECTION_LIBRARY} ZLIB::ZLIB)
set(descriptors ${CMAKE_CURRENT_BINARY_DIR}/play.binpb)
file(GLOB protos ${PROJECT_SOURCE_DIR}/proto/ludus/v1/*.proto)
add_custom_command(
  OUTPUT ${descriptors}
  COMMAND protobuf::protoc --include_imports --include_source_info -o ${descriptors} ludus/v1/games.proto
  DEPENDS ${protos}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/proto)
ludus_embed(ludus_gateway commented_descriptors ${descriptors})

if(LUDUS_WEB)
  include(web/Page.cmake)
endif()
ludus_embed(ludus_gateway web_files ${page_files})
ludus_embed(ludus_gateway report_files ${report_script})
