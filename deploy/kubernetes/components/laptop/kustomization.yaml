# Shrinks a run to fit kind or k3s on a laptop: one pod for each role, and no autoscaler.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

replicas:
  - {name: actor, count: 1}
  - {name: gateway, count: 1}

patches:
  - patch: |-
      $patch: delete
      apiVersion: autoscaling/v2
      kind: HorizontalPodAutoscaler
      metadata: {name: gateway}
    target: {kind: HorizontalPodAutoscaler}
  - target: {kind: Deployment|StatefulSet, name: learner|actor|evaluator|gateway}
    patch: |-
      - {op: replace, path: /spec/template/spec/containers/0/resources/requests/cpu, value: 100m}
      - {op: replace, path: /spec/template/spec/containers/0/resources/requests/memory, value: 256Mi}
      - {op: replace, path: /spec/template/spec/containers/0/resources/limits/cpu, value: "1"}
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --set=gate.share=0.25}
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --set=keep.log_megabytes=2000}
