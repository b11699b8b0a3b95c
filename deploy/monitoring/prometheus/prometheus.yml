global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: ludus
    dns_sd_configs:
      # Only the pods that have the named port are in its SRV records, which leaves out Redis.
      - {names: [_metrics._tcp.metrics], type: SRV, refresh_interval: 10s}
    relabel_configs:
      - {target_label: run, replacement: ludus}
