# Several learner ranks, each numbered by its pod. Change `replicas` and WORLD_SIZE together.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

patches:
  - target: {kind: StatefulSet, name: learner}
    patch: |-
      - {op: add, path: /spec/replicas, value: 2}
      - op: add
        path: /spec/template/spec/containers/0/env/-
        value: {name: WORLD_SIZE, value: "2"}
      - op: add
        path: /spec/template/spec/containers/0/env/-
        value: {name: MASTER_ADDR, value: games}
      # Only the NetworkPolicy protects the ranks' own ports. The game stream still uses its keys.
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --insecure}
      # A rank is not ready until all have the same size, which would block a rolling update.
      - {op: remove, path: /spec/template/spec/containers/0/readinessProbe}
