# The messages as TypeScript types, in the shape of the gateway's JSON. They hold no code, so only the
# type checker needs them.
version: v2
inputs:
  - directory: ../../proto
plugins:
  - local: protoc-gen-ts_proto
    out: src/generated
    opt:
      - onlyTypes=true
      - snakeToCamel=false
      - forceLong=string
      - stringEnums=true
      - enumsAsLiterals=true
      - useOptionals=messages
      - outputServices=false
