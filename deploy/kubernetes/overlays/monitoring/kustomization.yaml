# Self-play on processors, with Prometheus and Grafana.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: ludus
resources: [../../base]
components: [../../../monitoring]
