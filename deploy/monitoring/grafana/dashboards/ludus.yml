apiVersion: 1
providers:
  - name: Ludus
    folder: Ludus
    type: file
    options:
      path: $LUDUS_DASHBOARDS
