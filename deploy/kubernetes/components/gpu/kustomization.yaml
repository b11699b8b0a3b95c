# A GPU for each learner rank and each actor. Evaluators and gateways stay on the processor.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

patches:
  - target: {kind: Deployment|StatefulSet, name: learner|actor}
    patch: |-
      - {op: replace, path: /spec/template/spec/containers/0/image, value: ludus-cuda}
      - {op: add, path: /spec/template/spec/containers/0/args/-, value: --set=device=cuda}
      - op: replace
        path: /spec/template/spec/containers/0/resources
        value:
          requests: {cpu: "6", memory: 8Gi}
          limits: {cpu: "6", memory: 16Gi, nvidia.com/gpu: 1}
  - target: {kind: Deployment, name: actor}
    patch: |-
      - op: add
        path: /spec/template/spec/containers/0/args/-
        value: --set=self_play.games_at_once=256
      # An old actor must give up its GPU before a new one can start.
      - op: add
        path: /spec/strategy
        value: {type: RollingUpdate, rollingUpdate: {maxSurge: 0, maxUnavailable: 1}}
  # NCCL needs more shared memory than a container has.
  - target: {kind: StatefulSet, name: learner}
    patch: |-
      - op: add
        path: /spec/template/spec/containers/0/volumeMounts/-
        value: {name: shm, mountPath: /dev/shm}
      - op: add
        path: /spec/template/spec/volumes/-
        value: {name: shm, emptyDir: {medium: Memory, sizeLimit: 1Gi}}
