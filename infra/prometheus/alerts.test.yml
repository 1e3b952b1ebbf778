# promtool test rules infra/prometheus/alerts.test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: every part goes away
    interval: 1m
    input_series:
      - series: terrace_build_info{part="up"}
        values: 1x9 stale
      - series: terrace_tasks_total{task="mail", outcome="succeeded"}
        values: 1x9 stale
      - series: up{job="terrace", instance="a"}
        values: 1x9 0x20
      - series: up{job="other", instance="b"}
        values: 0x30
    alert_rule_test:
      - { alertname: TerraceNoRuntime, eval_time: 11m, exp_alerts: [] }
      - alertname: TerraceNoRuntime
        eval_time: 13m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No runtime answers, so no tenant is served. See why they do not start, with terrace doctor.
      - { alertname: TerraceNoControlPlane, eval_time: 14m, exp_alerts: [] }
      - alertname: TerraceNoControlPlane
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: No control plane answers. Tenants are served, and cannot be administered.
      - { alertname: TerraceNoWorker, eval_time: 14m, exp_alerts: [] }
      - alertname: TerraceNoWorker
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No worker runs. Deploys, webhooks, jobs, mail and backups wait until one does.
      - { alertname: TerraceProcessDown, eval_time: 14m, exp_alerts: [] }
      - alertname: TerraceProcessDown
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: warning, job: terrace, instance: a }
            exp_annotations:
              summary: a cannot be scraped. Check that it runs, and the metrics token.

  - name: a process restarts, and is saturated
    interval: 1m
    input_series:
      - series: process_start_time_seconds{job="terrace", instance="a"}
        values: 1x4 2x4 3x4 4x10
      - series: nodejs_eventloop_lag_p99_seconds{job="terrace", instance="a"}
        values: 0.01x4 0.5x20
    alert_rule_test:
      - { alertname: TerraceProcessRestarting, eval_time: 12m, exp_alerts: [] }
      - alertname: TerraceProcessRestarting
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, job: terrace, instance: a }
            exp_annotations:
              summary: a keeps restarting. Check its last log lines and its memory limit.
      - { alertname: TerraceProcessSaturated, eval_time: 12m, exp_alerts: [] }
      - alertname: TerraceProcessSaturated
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, job: terrace, instance: a }
            exp_annotations:
              summary: a has more work than its one thread can do. Add processes.

  - name: requests fail, and failed probes do not count
    interval: 1m
    input_series:
      - series: terrace_http_request_duration_seconds_count{server="runtime", route="/api/:model", status="200"}
        values: 0+600x20
      - series: terrace_http_request_duration_seconds_count{server="runtime", route="/api/:model", status="503"}
        values: 0+6x10 160+100x9
      - series: terrace_http_request_duration_seconds_count{server="runtime", route="/readyz", status="503"}
        values: 0+600x20
    alert_rule_test:
      - { alertname: TerraceRequestsFailing, eval_time: 10m, exp_alerts: [] }
      - alertname: TerraceRequestsFailing
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: critical, server: runtime }
            exp_annotations:
              summary: The runtime fails more than 5% of requests. Its log has the causes and the tenants.

  - name: data requests are slow, and streams do not count
    interval: 1m
    input_series:
      - series: terrace_http_request_duration_seconds_bucket{server="runtime", route="/api/:model", le="1"}
        values: 0+100x20 2050+50x19
      - series: terrace_http_request_duration_seconds_bucket{server="runtime", route="/api/:model", le="5"}
        values: 0+100x40
      - series: terrace_http_request_duration_seconds_bucket{server="runtime", route="/api/:model", le="+Inf"}
        values: 0+100x40
      - series: terrace_http_request_duration_seconds_bucket{server="runtime", route="/events", le="1"}
        values: 0x40
      - series: terrace_http_request_duration_seconds_bucket{server="runtime", route="/events", le="5"}
        values: 0+100x40
      - series: terrace_http_request_duration_seconds_bucket{server="runtime", route="/events", le="+Inf"}
        values: 0+100x40
    alert_rule_test:
      - { alertname: TerraceRequestsSlow, eval_time: 20m, exp_alerts: [] }
      - alertname: TerraceRequestsSlow
        eval_time: 40m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: One data request in a hundred takes over a second. Look at waiting statements, then at PostgreSQL.

  - name: one runtime reloads most tenants, and a busy one few
    interval: 1m
    input_series:
      - series: terrace_cache_misses_total{cache="tenants", instance="a"}
        values: 0+600x45
      - series: terrace_cache_lookups_total{cache="tenants", instance="a"}
        values: 0+1000x45
      - series: terrace_cache_misses_total{cache="tenants", instance="b"}
        values: 0+600x45
      - series: terrace_cache_lookups_total{cache="tenants", instance="b"}
        values: 0+100000x45
    alert_rule_test:
      - { alertname: TerraceTenantCacheThrashing, eval_time: 20m, exp_alerts: [] }
      - alertname: TerraceTenantCacheThrashing
        eval_time: 45m
        exp_alerts:
          - exp_labels: { severity: warning, cache: tenants, instance: a }
            exp_annotations:
              summary: a keeps reloading tenants. Raise TERRACE_MAX_LOADED_TENANTS, unless the slugs are made up.

  - name: the registry and Redis go away, and one runtime never had Redis
    interval: 1m
    input_series:
      - series: terrace_operation_queue_depth{instance="a"}
        values: 3x4 NaN NaN NaN NaN NaN
      - series: terrace_rate_limits_shared{instance="a"}
        values: 1x4 0x10
      - series: terrace_rate_limits_shared{instance="b"}
        values: 0x15
    alert_rule_test:
      - { alertname: TerraceRegistryUnreachable, eval_time: 4m, exp_alerts: [] }
      - alertname: TerraceRegistryUnreachable
        eval_time: 8m
        exp_alerts:
          - exp_labels: { severity: critical, instance: a }
            exp_annotations:
              summary: a cannot read the registry. Check the server of DATABASE_URL.
      - { alertname: TerraceRedisLost, eval_time: 8m, exp_alerts: [] }
      - alertname: TerraceRedisLost
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations:
              summary: a has lost Redis. It counts rate limits alone, and queued work waits.

  - name: statements are refused once, and then for good
    interval: 1m
    input_series:
      - series: terrace_connections_refused_total{instance="a"}
        values: 0x2 50x16 60+10x20
    alert_rule_test:
      - { alertname: TerraceConnectionsExhausted, eval_time: 15m, exp_alerts: [] }
      - alertname: TerraceConnectionsExhausted
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: critical, instance: a }
            exp_annotations:
              summary: a refuses statements for want of a connection. Look for slow ones, or raise its budget.

  - name: work waits, and one process cannot tell
    interval: 1m
    input_series:
      - series: terrace_operation_oldest_age_seconds{instance="a"}
        values: 0+60x30
      - series: terrace_event_oldest_age_seconds{instance="a"}
        values: 0+60x30
      - series: terrace_event_oldest_age_seconds{instance="b"}
        values: NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN NaN
      - series: terrace_job_oldest_age_seconds{instance="a"}
        values: 0+60x30
    alert_rule_test:
      - { alertname: TerraceOperationsWaiting, eval_time: 12m, exp_alerts: [] }
      - alertname: TerraceOperationsWaiting
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Provisioning, deploys or backups wait minutes for a worker. Add workers.
      - { alertname: TerraceEventsDelayed, eval_time: 12m, exp_alerts: [] }
      - alertname: TerraceEventsDelayed
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Events are minutes late for webhooks and streams. Check the workers and the queue.
      - { alertname: TerraceJobsDelayed, eval_time: 20m, exp_alerts: [] }
      - alertname: TerraceJobsDelayed
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: A tenant's jobs are over ten minutes late. Add workers, unless its tier is what holds it back.

  - name: work fails, and a refused deploy is its caller's affair
    interval: 1m
    input_series:
      - series: terrace_operation_attempts_total{kind="backup", outcome="failed"}
        values: 0x9 1x30
      - series: terrace_operation_attempts_total{kind="deployment", outcome="refused"}
        values: 0+1x40
      - series: terrace_events_set_aside_total
        values: 0x9 1x30
      - series: terrace_tasks_total{task="mail", outcome="failed"}
        values: 0+1x40
      - series: terrace_tasks_total{task="webhooks", outcome="failed"}
        values: 0 1x40
    alert_rule_test:
      - { alertname: TerraceOperationsFailed, eval_time: 9m, exp_alerts: [] }
      - alertname: TerraceOperationsFailed
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: warning, kind: backup }
            exp_annotations:
              summary: An operation of the kind backup was given up. See terrace operation list.
      - { alertname: TerraceEventsSetAside, eval_time: 9m, exp_alerts: [] }
      - alertname: TerraceEventsSetAside
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: A batch of events could not be handed to webhooks or jobs, and is being retried. The log has the cause.
      - { alertname: TerraceTaskFailing, eval_time: 20m, exp_alerts: [] }
      - alertname: TerraceTaskFailing
        eval_time: 40m
        exp_alerts:
          - exp_labels: { severity: warning, task: mail }
            exp_annotations:
              summary: The background task mail keeps failing. The log has the cause.
