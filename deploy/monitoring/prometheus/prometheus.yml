global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: ludus
    dns_sd_configs:
      - {names: [metrics], type: A, port: 9100, refresh_interval: 10s}
    relabel_configs:
      - {target_label: run, replacement: ludus}
