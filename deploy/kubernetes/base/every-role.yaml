- {op: add, path: /spec/template/spec/containers/0/args/-, value: --redis=redis:6379}
- {op: add, path: /spec/template/spec/containers/0/args/-, value: --run=ludus}
- {op: add, path: /spec/template/spec/containers/0/args/-, value: --metrics=0.0.0.0:9100}
- op: add
  path: /spec/template/spec/containers/0/args/-
  value: --overrides=/overrides/overrides.toml
- op: add
  path: /spec/template/spec/containers/0/env
  value: [{name: LUDUS_KEYS, value: /keys}]
- op: add
  path: /spec/template/spec/containers/0/envFrom
  value: [{configMapRef: {name: settings}}]
- op: add
  path: /spec/template/spec/containers/0/ports/-
  value: {name: metrics, containerPort: 9100}
# Loading CUDA's libraries from a cold disk can take minutes, and no probe is answered until then.
- op: add
  path: /spec/template/spec/containers/0/startupProbe
  value: {httpGet: {path: /healthz, port: metrics}, periodSeconds: 2, failureThreshold: 300}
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
- op: add
  path: /spec/template/spec/containers/0/volumeMounts/-
  value: {name: overrides, mountPath: /overrides}
- op: add
  path: /spec/template/spec/volumes/-
  value: {name: overrides, configMap: {name: overrides}}
