# Compiles ludus/v1/<name>.proto for each name, with service code where GRPC is given.
function(ludus_proto_library target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "GRPC" "" "")
  add_library(${target} STATIC)
  foreach(name ${arg_UNPARSED_ARGUMENTS})
    set(stem ${CMAKE_CURRENT_BINARY_DIR}/ludus/v1/${name})
    set(outputs ${stem}.pb.cc ${stem}.pb.h)
    set(flags --cpp_out=${CMAKE_CURRENT_BINARY_DIR})
    if(arg_GRPC)
      list(APPEND outputs ${stem}.grpc.pb.cc ${stem}.grpc.pb.h)
      list(APPEND flags --grpc_out=${CMAKE_CURRENT_BINARY_DIR} --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN})
    endif()
    add_custom_command(
      OUTPUT ${outputs}
      COMMAND protobuf::protoc ${flags} ludus/v1/${name}.proto
      DEPENDS ludus/v1/${name}.proto
      WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    target_sources(${target} PRIVATE ${outputs})
  endforeach()
  target_include_directories(${target} SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${target} PUBLIC protobuf::libprotobuf)
  target_compile_options(${target} PRIVATE -w)
endfunction()

ludus_proto_library(ludus_proto clock ranks record registry run stream tree)
ludus_proto_library(ludus_proto_play GRPC games play)
target_link_libraries(ludus_proto_play PUBLIC ludus_proto PkgConfig::grpc++)
