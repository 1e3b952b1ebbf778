{{- range $name, $part := include "terrace.parts" . | fromYaml }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ include "terrace.name" $ }}-{{ $name }}
  labels:
    {{- include "terrace.labels" $ | nindent 4 }}
    app.kubernetes.io/component: {{ $name }}
spec:
  {{- /* Nothing calls a worker: its Service is how Prometheus finds the pods. */}}
  {{- if eq $name "worker" }}
  clusterIP: None
  {{- end }}
  selector:
    {{- include "terrace.selector" $ | nindent 4 }}
    app.kubernetes.io/component: {{ $name }}
  ports:
    - { name: http, port: 80, targetPort: http }
{{- end }}
