{{- /* The doctor multiplies one budget by the processes, so it is given their mean. */}}
{{- $peak := include "terrace.peak" . | fromYaml }}
{{- $env := dict "TERRACE_MAX_CONNECTIONS" (divf $peak.budget $peak.pods | ceil | int | toString) }}
{{- $args := list "doctor" "--processes" ($peak.pods | int | toString) -}}
apiVersion: v1
kind: Pod
metadata:
  name: {{ include "terrace.name" . }}-doctor
  labels:
    {{- include "terrace.labels" . | nindent 4 }}
    app.kubernetes.io/component: doctor
  annotations:
    helm.sh/hook: test
    helm.sh/hook-delete-policy: before-hook-creation
spec:
  restartPolicy: Never
  {{- include "terrace.pod" (dict "root" . "values" .Values.controlPlane "args" $args "env" $env "storage" true) | nindent 2 }}
