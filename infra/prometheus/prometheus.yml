global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  # The alerts and the dashboard look for this name.
  - job_name: terrace
    authorization:
      credentials_file: /run/secrets/metrics-token
    static_configs:
      - targets: ['control-plane:4000', 'runtime:4001', 'worker:4002']
