- {op: add, path: /spec/template/spec/containers/0/args/-, value: --redis=redis:6379}
- {op: add, path: /spec/template/spec/containers/0/args/-, value: --run=ludus}
- {op: add, path: /spec/template/spec/containers/0/args/-, value: --metrics=0.0.0.0:9100}
- op: add
  path: /spec/template/spec/containers/0/env
  value: [{name: LUDUS_KEYS, value: /keys}]
- op: add
  path: /spec/template/spec/containers/0/envFrom
  value: [{configMapRef: {name: settings}}]
- op: add
  path: /spec/template/spec/containers/0/ports/-
  value: {name: metrics, containerPort: 9100}
- op: add
  path: /spec/template/spec/containers/0/livenessProbe
  value: {httpGet: {path: /healthz, port: metrics}, timeoutSeconds: 5, failureThreshold: 6}
- op: add
  path: /spec/template/spec/containers/0/readinessProbe
  value: {httpGet: {path: /readyz, port: metrics}, timeoutSeconds: 5, periodSeconds: 5}
- op: add
  path: /spec/template/spec/containers/0/volumeMounts/-
  value: {name: presets, mountPath: /presets}
- op: add
  path: /spec/template/spec/volumes/-
  value: {name: presets, configMap: {name: presets}}
