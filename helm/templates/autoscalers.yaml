{{- range $name, $part := include "terrace.parts" . | fromYaml }}
{{- with (get $.Values $part.key).autoscaling }}
{{- if .enabled }}
{{- if gt (int .minReplicas) (int .maxReplicas) }}
{{- fail (printf "%s.autoscaling: minReplicas is more than maxReplicas" $part.key) }}
{{- end }}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: {{ include "terrace.name" $ }}-{{ $name }}
  labels: {{- include "terrace.labels" $ | nindent 4 }}
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: {{ include "terrace.name" $ }}-{{ $name }}
  minReplicas: {{ .minReplicas }}
  maxReplicas: {{ .maxReplicas }}
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: {{ .cpuPercent }} }
    {{- with .metrics }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
  {{- /* A pod takes its warm tenants and connections with it, so they go one at a time. */}}
  behavior:
    scaleDown:
      policies:
        - { type: Pods, value: 1, periodSeconds: 120 }
{{- end }}
{{- end }}
{{- end }}
