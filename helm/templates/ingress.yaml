{{- define "terrace.route" -}}
http:
  paths:
    - path: /
      pathType: Prefix
      backend:
        service:
          name: {{ . }}
          port: { name: http }
{{- end -}}

{{- with .Values.ingress }}
{{- if .enabled }}
{{- if not (and .controlHost .runtimeHost) }}
{{- fail "ingress: set controlHost and runtimeHost" }}
{{- end }}
{{- if or (eq .controlHost .runtimeHost) (hasSuffix (print "." .runtimeHost) .controlHost) }}
{{- fail "ingress.controlHost must not be runtimeHost or a name under it: those are the tenants'" }}
{{- end }}
{{- if not $.Values.trustedProxies }}
{{- fail "trustedProxies: list the ingress controller's addresses, or all callers share its rate limits" }}
{{- end }}
{{- $name := include "terrace.name" $ }}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: {{ $name }}
  labels: {{- include "terrace.labels" $ | nindent 4 }}
  {{- with .annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  {{- with .className }}
  ingressClassName: {{ quote . }}
  {{- end }}
  {{- with .tls }}
  tls: {{- toYaml . | nindent 4 }}
  {{- end }}
  rules:
    - host: {{ .controlHost }}
      {{- include "terrace.route" (print $name "-control-plane") | nindent 6 }}
    {{- range list .runtimeHost (print "*." .runtimeHost) }}
    - host: {{ quote . }}
      {{- include "terrace.route" (print $name "-runtime") | nindent 6 }}
    {{- end }}
    {{- if .customDomains }}
    - {{ include "terrace.route" (print $name "-runtime") | indent 6 | trim }}
    {{- end }}
{{- end }}
{{- end }}
