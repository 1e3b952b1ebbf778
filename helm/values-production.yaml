# An example: copy it, and put in your own names and addresses.

image:
  repository: registry.example.com/terrace

env:
  TERRACE_SIGNUP: 'false'
  TERRACE_MAIL_FROM: Example <no-reply@example.com>

trustedProxies: [10.244.0.0/16]

storage:
  s3:
    bucket: example-terrace
    region: eu-west-1

runtime:
  autoscaling:
    enabled: true

ingress:
  enabled: true
  controlHost: console.example.com
  runtimeHost: api.example.net
  tls:
    - secretName: terrace-tls
      hosts: [console.example.com, api.example.net, '*.api.example.net']

networkPolicy:
  enabled: true
  ingressFrom:
    - namespaceSelector:
        matchLabels: { kubernetes.io/metadata.name: ingress }
  metricsFrom:
    - namespaceSelector:
        matchLabels: { kubernetes.io/metadata.name: monitoring }

metrics:
  serviceMonitor:
    enabled: true
