# Terrace's three parts on one machine, with their servers and monitoring. docs/deployment.md says how to start it.
name: terrace

x-terrace: &terrace
  image: terrace
  pull_policy: never
  env_file: .env
  environment:
    DATABASE_URL: postgres://terrace:${DATABASE_PASSWORD:?run infra/make-env}@postgres:5432/terrace
    REDIS_URL: redis://redis:6379
    # The servers' passwords are in the same file, and are none of Terrace's business.
    POSTGRES_PASSWORD: ''
    GRAFANA_PASSWORD: ''
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  # Uploads pass through /tmp, and may be too large for memory.
  volumes: ['data:/data', '/tmp']
  stop_grace_period: 40s
  restart: unless-stopped
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

services:
  migrate:
    <<: *terrace
    build: { context: .., dockerfile: infra/Dockerfile }
    command: [migrate]
    restart: 'no'
    depends_on:
      postgres: { condition: service_healthy }

  control-plane:
    <<: *terrace
    command: [control-plane, --no-workers]
    ports: ['127.0.0.1:4000:4000']
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:4000/readyz').then(({ ok }) => process.exit(+!ok))"]
      start_period: 60s

  runtime:
    <<: *terrace
    command: [runtime]
    ports: ['127.0.0.1:4001:4001']
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:4001/readyz').then(({ ok }) => process.exit(+!ok))"]
      start_period: 60s

  worker:
    <<: *terrace
    command: [worker]
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:4002/readyz').then(({ ok }) => process.exit(+!ok))"]
      start_period: 60s

  postgres:
    image: postgres:18
    command: [postgres, -c, max_connections=200, -c, shared_buffers=512MB]
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run infra/make-env}
      DATABASE_PASSWORD: ${DATABASE_PASSWORD:?run infra/make-env}
    volumes:
      - postgres:/var/lib/postgresql
      - ./postgres/login.sql:/docker-entrypoint-initdb.d/login.sql:ro
    shm_size: 256mb
    healthcheck:
      # Over TCP, which the server that runs the script above does not listen on.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]
      interval: 3s
      start_period: 60s
    restart: unless-stopped

  redis:
    image: redis:7
    command: [redis-server, --appendonly, 'yes', --maxmemory-policy, noeviction]
    volumes: ['redis:/data']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 3s
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ['127.0.0.1:9090:9090']
    secrets: [metrics-token]
    volumes:
      - prometheus:/prometheus
      - ./prometheus:/etc/prometheus:ro
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    ports: ['127.0.0.1:3000:3000']
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?run infra/make-env}
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/terrace/terrace.json
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana/datasource.yml:/etc/grafana/provisioning/datasources/terrace.yml:ro
      - ./grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/terrace.yml:ro
      - ./grafana/terrace.json:/etc/terrace/terrace.json:ro
    restart: unless-stopped

secrets:
  metrics-token: { environment: TERRACE_METRICS_TOKEN }

volumes:
  data: {}
  postgres: {}
  redis: {}
  prometheus: {}
  grafana: {}
