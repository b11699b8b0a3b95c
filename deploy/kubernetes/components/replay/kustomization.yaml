# Learns from the record files on the volume `records`, all of which one actor must read.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources: [records.yaml]

configMapGenerator:
  - name: settings
    behavior: merge
    literals: [PRESET=chess-replay]

patches:
  - target: {kind: Deployment, name: actor}
    patch: |-
      - {op: replace, path: /spec/replicas, value: 1}
      - {op: add, path: /spec/strategy, value: {type: Recreate}}
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --records=/records}
      - op: add
        path: /spec/template/spec/containers/0/volumeMounts/-
        value: {name: records, mountPath: /records, readOnly: true}
      - op: add
        path: /spec/template/spec/volumes/-
        value: {name: records, persistentVolumeClaim: {claimName: records}}
