# Learns from the record files on the volume `records`, all of which one actor must read. The
# actor starts reading once /records/complete exists, so the volume can be filled through its pod.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources: [records.yaml]

patches:
  - target: {kind: Deployment, name: actor}
    patch: |-
      - {op: replace, path: /spec/replicas, value: 1}
      - {op: add, path: /spec/strategy, value: {type: Recreate}}
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --records=/records}
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --wait-for=/records/complete}
      - op: add
        path: /spec/template/spec/containers/0/volumeMounts/-
        value: {name: records, mountPath: /records}
      - op: add
        path: /spec/template/spec/volumes/-
        value: {name: records, persistentVolumeClaim: {claimName: records}}
