{{/* Short enough that "-control-plane" still fits in 63 characters. */}}
{{- define "terrace.name" -}}
{{- $name := ternary .Release.Name (printf "%s-terrace" .Release.Name) (contains "terrace" .Release.Name) -}}
{{- .Values.fullnameOverride | default $name | trunc 49 | trimSuffix "-" -}}
{{- end -}}

{{- define "terrace.selector" -}}
app.kubernetes.io/name: terrace
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "terrace.labels" -}}
{{ include "terrace.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end -}}

{{/* The three parts, by their commands. `key` names each one's values. */}}
{{- define "terrace.parts" -}}
control-plane: { key: controlPlane, args: [control-plane, --no-workers], port: 4000 }
runtime: { key: runtime, args: [runtime], port: 4001 }
worker: { key: worker, args: [worker], port: 4002 }
{{- end -}}

{{/* Takes (root, given, host, part). */}}
{{- define "terrace.publicUrl" -}}
{{- $ingress := .root.Values.ingress -}}
{{- if .given -}}
{{ .given }}
{{- else if $ingress.enabled -}}
{{ ternary "http" "https" (empty $ingress.tls) }}://{{ .host }}
{{- else -}}
http://{{ include "terrace.name" .root }}-{{ .part }}.{{ .root.Release.Namespace }}.svc
{{- end -}}
{{- end -}}

{{- define "terrace.controlUrl" -}}
{{ include "terrace.publicUrl" (dict "root" . "given" .Values.controlUrl "host" .Values.ingress.controlHost "part" "control-plane") }}
{{- end -}}

{{- define "terrace.runtimeUrl" -}}
{{ include "terrace.publicUrl" (dict "root" . "given" .Values.runtimeUrl "host" .Values.ingress.runtimeHost "part" "runtime") }}
{{- end -}}

{{/* The most pods at once, each part being scaled out and one over in a rollout, and the sum of their budgets. */}}
{{- define "terrace.peak" -}}
{{- $pods := 0 -}}
{{- $budget := 0 -}}
{{- range include "terrace.parts" . | fromYaml -}}
{{- $values := get $.Values .key -}}
{{- $most := add1 (ternary $values.autoscaling.maxReplicas $values.replicas $values.autoscaling.enabled) -}}
{{- $pods = add $pods $most -}}
{{- $budget = add $budget (mul $most $values.maxConnections) -}}
{{- end -}}
{{ dict "pods" $pods "budget" $budget | toYaml }}
{{- end -}}
