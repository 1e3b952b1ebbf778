{{- with .Values.networkPolicy }}
{{- if .enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "terrace.name" $ }}
  labels: {{- include "terrace.labels" $ | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "terrace.selector" $ | nindent 6 }}
  policyTypes: [Ingress, Egress]
  {{- with .metricsFrom }}
  ingress:
    - from: {{- toYaml . | nindent 8 }}
      ports: [{ port: http }]
  {{- end }}
  egress:
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
    # Tenants choose where webhooks and functions call. This stands behind Terrace's own refusal of private addresses.
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]
        - ipBlock:
            cidr: 2000::/3
    {{- with .egress }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ include "terrace.name" $ }}-servers
  labels: {{- include "terrace.labels" $ | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "terrace.selector" $ | nindent 6 }}
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [control-plane, runtime] }
  policyTypes: [Ingress]
  ingress:
    - ports: [{ port: http }]
      {{- with .ingressFrom }}
      from: {{- toYaml . | nindent 8 }}
      {{- end }}
{{- if and $.Values.metrics.serviceMonitor.enabled (not .metricsFrom) }}
{{- fail "networkPolicy.metricsFrom: name Prometheus's pods, or it cannot scrape" }}
{{- end }}
{{- end }}
{{- end }}
