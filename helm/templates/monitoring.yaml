{{- with .Values.metrics }}
{{- $labels := merge (include "terrace.labels" $ | fromYaml) .labels }}
{{- if .serviceMonitor.enabled }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "terrace.name" $ }}
  labels: {{- toYaml $labels | nindent 4 }}
spec:
  # This makes the job "terrace", which the alerts and the dashboard look for.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels: {{- include "terrace.selector" $ | nindent 6 }}
  endpoints:
    - port: http
      path: /metrics
      interval: {{ .serviceMonitor.interval }}
      authorization:
        credentials: { name: {{ quote $.Values.existingSecret }}, key: TERRACE_METRICS_TOKEN }
{{- end }}
{{- with .alerts }}
{{- $rules := fromYaml . }}
{{- if not $rules.groups }}
{{- fail "metrics.alerts must be the text of a rule file: use --set-file" }}
{{- end }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "terrace.name" $ }}
  labels: {{- toYaml $labels | nindent 4 }}
spec: {{- toYaml $rules | nindent 2 }}
{{- end }}
{{- with .dashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "terrace.name" $ }}-dashboard
  labels:
    {{- include "terrace.labels" $ | nindent 4 }}
    grafana_dashboard: '1'
data:
  terrace.json: {{ toJson . }}
{{- end }}
{{- end }}
