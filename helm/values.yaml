# docs/deployment.md explains these values. values-production.yaml is an example.

image:
  # Build it from infra/Dockerfile, and push it to a registry of yours.
  repository: terrace
  # By default the chart's appVersion. A digest takes the place of a tag.
  tag: ''
  digest: ''
  pullPolicy: IfNotPresent
  pullSecrets: []

fullnameOverride: ''

# A Secret that you make. Each of its keys becomes a variable.
#   Required:  DATABASE_URL, TERRACE_SECRET, TERRACE_OPERATOR_TOKEN
#   Usual:     REDIS_URL, TERRACE_SMTP_URL, TERRACE_METRICS_TOKEN
#   For S3:    TERRACE_S3_ACCESS_KEY_ID, TERRACE_S3_SECRET_ACCESS_KEY
existingSecret: terrace

# Variables for every part, from docs/configuration.md. A value is text, or {valueFrom: ...}.
env: {}

# How the world reaches each server. By default the ingress's hosts, or else the Services' names.
controlUrl: ''
runtimeUrl: ''

# The addresses of the ingress controller's pods. Without them every caller seems to come from there.
trustedProxies: []

shutdown:
  # How long a stopping server goes on taking requests, while load balancers learn that it is going.
  delaySeconds: 5
  # How long requests in flight then get.
  timeoutSeconds: 20

# Files and backups go to the bucket if one is named, and otherwise to one volume that every pod mounts.
storage:
  s3:
    bucket: ''
    region: ''
    endpoint: ''
    publicEndpoint: ''
    prefix: ''
  volume:
    existingClaim: ''
    storageClass: ''
    size: 20Gi
    # ReadWriteOnce will do on a cluster of one node.
    accessMode: ReadWriteMany
  # Each pod's room for uploads and imports on their way through.
  temporarySize: 10Gi

controlPlane:
  replicas: 2
  # TERRACE_MAX_CONNECTIONS, for each pod.
  maxConnections: 10
  autoscaling: { enabled: false, minReplicas: 2, maxReplicas: 4, cpuPercent: 70, metrics: [] }
  disruptionBudget: { enabled: true, maxUnavailable: 1 }
  resources:
    requests: { cpu: 250m, memory: 384Mi }
    limits: { memory: 1Gi }
  env: {}
  podAnnotations: {}
  podLabels: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}
  # By default pods are spread over nodes where they can be.
  topologySpreadConstraints: []
  priorityClassName: ''

runtime:
  replicas: 2
  maxConnections: 30
  autoscaling: { enabled: false, minReplicas: 2, maxReplicas: 8, cpuPercent: 70, metrics: [] }
  disruptionBudget: { enabled: true, maxUnavailable: 1 }
  resources:
    # Requests are served on one thread, so one core is a pod's whole capacity.
    requests: { cpu: '1', memory: 768Mi }
    limits: { memory: 2Gi }
  env: {}
  podAnnotations: {}
  podLabels: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}
  topologySpreadConstraints: []
  priorityClassName: ''

worker:
  replicas: 2
  maxConnections: 30
  autoscaling: { enabled: false, minReplicas: 2, maxReplicas: 4, cpuPercent: 70, metrics: [] }
  disruptionBudget: { enabled: true, maxUnavailable: 1 }
  resources:
    requests: { cpu: 500m, memory: 512Mi }
    limits: { memory: 2Gi }
  env: {}
  podAnnotations: {}
  podLabels: {}
  nodeSelector: {}
  tolerations: []
  affinity: {}
  topologySpreadConstraints: []
  priorityClassName: ''

# Runs `terrace migrate` before an install or upgrade, on the control plane's nodes. If it fails, no pod is replaced.
migration:
  enabled: true
  timeoutSeconds: 300

ingress:
  enabled: false
  className: ''
  annotations: {}
  controlHost: ''
  # Tenants are served at <runtimeHost>/t/<slug>, and at <slug>.<runtimeHost>.
  runtimeHost: ''
  # Sends every other host to the runtime too, for tenants' own domains.
  customDomains: false
  # As in an Ingress. With any entry, the public URLs are https.
  tls: []

networkPolicy:
  enabled: false
  # Peers that may call the control plane and the runtime. If there are none, anything may.
  ingressFrom: []
  # Peers that may scrape every part.
  metricsFrom: []
  # Rules for what Terrace needs at private addresses: PostgreSQL, Redis, and perhaps S3, SMTP and a collector.
  # DNS and public addresses are always allowed.
  egress:
    - ports: [{ port: 5432 }, { port: 6432 }, { port: 6379 }]

# These need the Prometheus Operator, and the last Grafana's sidecar.
metrics:
  serviceMonitor:
    enabled: false
    interval: 30s
  # On the ServiceMonitor and the PrometheusRule, for a Prometheus to select them by.
  labels: {}
  # --set-file metrics.alerts=infra/prometheus/alerts.yml
  alerts: ''
  # --set-file metrics.dashboard=infra/grafana/terrace.json
  dashboard: ''

# An existing ServiceAccount. Terrace never calls the Kubernetes API, and no token is mounted.
serviceAccountName: ''

# For a CA certificate, say.
extraVolumes: []
extraVolumeMounts: []

podSecurityContext:
  runAsNonRoot: true
  runAsUser: 1000
  runAsGroup: 1000
  fsGroup: 1000
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: { type: RuntimeDefault }

securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }
