{{- range $name, $part := include "terrace.parts" . | fromYaml }}
{{- $values := get $.Values $part.key }}
{{- /* No load balancer has to learn that a worker is going. */}}
{{- $delay := ternary 0 $.Values.shutdown.delaySeconds (eq $name "worker") }}
{{- $env := dict "TERRACE_SHUTDOWN_DELAY_MS" (mul $delay 1000 | toString) }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "terrace.name" $ }}-{{ $name }}
  labels:
    {{- include "terrace.labels" $ | nindent 4 }}
    app.kubernetes.io/component: {{ $name }}
spec:
  {{- if not $values.autoscaling.enabled }}
  replicas: {{ $values.replicas }}
  {{- end }}
  strategy:
    type: RollingUpdate
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  selector:
    matchLabels:
      {{- include "terrace.selector" $ | nindent 6 }}
      app.kubernetes.io/component: {{ $name }}
  template:
    metadata:
      labels:
        {{- include "terrace.labels" $ | nindent 8 }}
        app.kubernetes.io/component: {{ $name }}
        {{- with $values.podLabels }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
      {{- with $values.podAnnotations }}
      annotations: {{- toYaml . | nindent 8 }}
      {{- end }}
    spec:
      {{- /* Terrace gives its workers and pools 15 seconds after the requests. */}}
      terminationGracePeriodSeconds: {{ add $delay $.Values.shutdown.timeoutSeconds 20 }}
      topologySpreadConstraints:
        {{- with $values.topologySpreadConstraints }}
        {{- toYaml . | nindent 8 }}
        {{- else }}
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "terrace.selector" $ | nindent 14 }}
              app.kubernetes.io/component: {{ $name }}
        {{- end }}
      {{- include "terrace.pod" (dict "root" $ "values" $values "args" $part.args "env" $env "storage" true) | nindent 6 }}
          ports:
            - { name: http, containerPort: {{ $part.port }} }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
{{- end }}
