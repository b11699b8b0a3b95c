ludus_folder_library(ludus_model
  PUBLIC ludus_config ludus_game nlohmann_json::nlohmann_json
  PRIVATE ${ONNX_LIBRARY} protobuf::libprotobuf ZLIB::ZLIB)
file(GLOB models CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/*.safetensors)
ludus_embed(ludus_model shipped_models ${models})
file(GLOB anchors CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/anchors/*.safetensors)
ludus_embed(ludus_model shipped_anchors ${anchors})
