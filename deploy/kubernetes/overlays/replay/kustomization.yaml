# Learning from records on a volume.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: ludus
resources: [../../base]
components: [../../components/replay]

# A component must not set this, because it would override the choice of whoever lists it.
configMapGenerator:
  - name: settings
    behavior: merge
    literals: [PRESET=chess-replay]
