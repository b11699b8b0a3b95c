# Learning from records on a volume.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: ludus
resources: [../../base]
components: [../../components/replay]
