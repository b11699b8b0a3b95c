# Self-play on a laptop's kind or k3s.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: ludus
resources: [../../base]
components: [../../components/laptop]
