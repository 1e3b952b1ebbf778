# They expect one scrape job, named terrace. docs/observability.md lists them, and alerts.test.yml tests each.
groups:
  - name: terrace-processes
    rules:
      - alert: TerraceNoRuntime
        expr: absent(terrace_build_info{part=~"runtime|up"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No runtime answers, so no tenant is served. See why they do not start, with terrace doctor.

      - alert: TerraceNoControlPlane
        expr: absent(terrace_build_info{part=~"control-plane|up"})
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: No control plane answers. Tenants are served, and cannot be administered.

      - alert: TerraceNoWorker
        expr: absent(terrace_tasks_total)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No worker runs. Deploys, webhooks, jobs, mail and backups wait until one does.

      - alert: TerraceProcessDown
        expr: up{job="terrace"} == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} cannot be scraped. Check that it runs, and the metrics token.'

      - alert: TerraceProcessRestarting
        expr: changes(process_start_time_seconds{job="terrace"}[30m]) >= 3
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} keeps restarting. Check its last log lines and its memory limit.'

      - alert: TerraceProcessSaturated
        expr: nodejs_eventloop_lag_p99_seconds{job="terrace"} > 0.25
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} has more work than its one thread can do. Add processes.'

  - name: terrace-requests
    rules:
      - alert: TerraceRequestsFailing
        expr: |
          sum by (namespace, server) (rate(terrace_http_request_duration_seconds_count{status=~"5..", route!~"/(healthz|readyz|metrics)"}[5m]))
          / sum by (namespace, server) (rate(terrace_http_request_duration_seconds_count{route!~"/(healthz|readyz|metrics)"}[5m]))
          > 0.05
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'The {{ $labels.server }} fails more than 5% of requests. Its log has the causes and the tenants.'

      - alert: TerraceRequestsSlow
        expr: |
          histogram_quantile(0.99, sum by (namespace, le) (
            rate(terrace_http_request_duration_seconds_bucket{server="runtime", route=~".*/api/.*"}[5m])
          )) > 1
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: One data request in a hundred takes over a second. Look at waiting statements, then at PostgreSQL.

      - alert: TerraceTenantCacheThrashing
        expr: |
          rate(terrace_cache_misses_total{cache="tenants"}[10m]) > 5
          and rate(terrace_cache_misses_total{cache="tenants"}[10m]) / rate(terrace_cache_lookups_total{cache="tenants"}[10m]) > 0.2
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} keeps reloading tenants. Raise TERRACE_MAX_LOADED_TENANTS, unless the slugs are made up.'

  - name: terrace-servers
    rules:
      - alert: TerraceRegistryUnreachable
        # The gauge is NaN, which alone differs from itself, when the registry does not answer.
        expr: terrace_operation_queue_depth != terrace_operation_queue_depth
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} cannot read the registry. Check the server of DATABASE_URL.'

      - alert: TerraceConnectionsExhausted
        expr: rate(terrace_connections_refused_total[5m]) > 0
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} refuses statements for want of a connection. Look for slow ones, or raise its budget.'

      - alert: TerraceRedisLost
        expr: terrace_rate_limits_shared == 0 and max_over_time(terrace_rate_limits_shared[1d]) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} has lost Redis. It counts rate limits alone, and queued work waits.'

  - name: terrace-work
    rules:
      - alert: TerraceOperationsWaiting
        expr: max by (namespace) (terrace_operation_oldest_age_seconds) > 120
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Provisioning, deploys or backups wait minutes for a worker. Add workers.

      - alert: TerraceOperationsFailed
        expr: sum by (namespace, kind) (increase(terrace_operation_attempts_total{outcome="failed"}[30m])) > 0
        labels: { severity: warning }
        annotations:
          summary: 'An operation of the kind {{ $labels.kind }} was given up. See terrace operation list.'

      - alert: TerraceEventsDelayed
        expr: max by (namespace) (terrace_event_oldest_age_seconds) > 120
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Events are minutes late for webhooks and streams. Check the workers and the queue.

      - alert: TerraceEventsSetAside
        expr: sum by (namespace) (increase(terrace_events_set_aside_total[30m])) > 0
        labels: { severity: warning }
        annotations:
          summary: A batch of events could not be handed to webhooks or jobs, and is being retried. The log has the cause.

      - alert: TerraceJobsDelayed
        expr: max by (namespace) (terrace_job_oldest_age_seconds) > 600
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: A tenant's jobs are over ten minutes late. Add workers, unless its tier is what holds it back.

      - alert: TerraceTaskFailing
        expr: sum by (namespace, task) (increase(terrace_tasks_total{outcome="failed"}[15m])) > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: 'The background task {{ $labels.task }} keeps failing. The log has the cause.'
