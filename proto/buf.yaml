version: v2
lint:
  use: [STANDARD, COMMENT_MESSAGE, COMMENT_ENUM, COMMENT_SERVICE, COMMENT_RPC]
  # Clients find TimeControl in the module of games.proto.
  except: [IMPORT_NO_PUBLIC]
breaking:
  use: [WIRE_JSON]
