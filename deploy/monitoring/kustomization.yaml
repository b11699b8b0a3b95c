# Prometheus and Grafana for a run on Kubernetes. scripts/monitor uses the same rules and dashboards.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources: [prometheus.yaml, grafana.yaml]

configMapGenerator:
  - name: prometheus
    files: [prometheus/prometheus.yml, prometheus/alerts.yml]
  - name: grafana-datasources
    files: [grafana/datasources/prometheus.yml]
  - name: grafana-dashboards
    files:
      - grafana/dashboards/ludus.yml
      - grafana/dashboards/learning.json
      - grafana/dashboards/limits.json
      - grafana/dashboards/serving.json
