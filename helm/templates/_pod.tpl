{{/* Takes (root, values, env). A part's own `env` wins over the chart's, and that over what is derived here. */}}
{{- define "terrace.env" -}}
{{- $chart := .root.Values -}}
{{- $env := dict
  "TERRACE_HOST" "0.0.0.0"
  "TERRACE_DATA_DIR" "/data"
  "TERRACE_CONTROL_URL" (include "terrace.controlUrl" .root)
  "TERRACE_RUNTIME_URL" (include "terrace.runtimeUrl" .root)
  "TERRACE_TRUSTED_PROXIES" (join "," $chart.trustedProxies)
  "TERRACE_MAX_CONNECTIONS" (.values.maxConnections | int | toString)
  "TERRACE_SHUTDOWN_TIMEOUT_MS" (mul $chart.shutdown.timeoutSeconds 1000 | toString)
  "TERRACE_S3_BUCKET" $chart.storage.s3.bucket
  "TERRACE_S3_REGION" $chart.storage.s3.region
  "TERRACE_S3_ENDPOINT" $chart.storage.s3.endpoint
  "TERRACE_S3_PUBLIC_ENDPOINT" $chart.storage.s3.publicEndpoint
  "TERRACE_S3_PREFIX" $chart.storage.s3.prefix
-}}
{{- range list .env $chart.env .values.env -}}
{{- range $name, $value := . }}{{ $_ := set $env $name $value }}{{ end -}}
{{- end -}}
{{- range $name, $value := $env }}
{{- if kindIs "map" $value }}
- name: {{ $name }}
  valueFrom: {{ toJson $value.valueFrom }}
{{- else if kindIs "string" $value }}
{{- if $value }}
- name: {{ $name }}
  value: {{ quote $value }}
{{- end }}
{{- else }}
- name: {{ $name }}
  value: {{ toJson $value | quote }}
{{- end }}
{{- end }}
{{- end -}}

{{/*
What every pod has, ending inside its container so that the caller can go on with it.
Takes (root, values, args, env, storage). Without `storage` the volume is left out: a hook runs before it exists.
*/}}
{{- define "terrace.pod" -}}
{{- $chart := .root.Values -}}
automountServiceAccountToken: false
{{- /* A Service named terrace-runtime would set TERRACE_RUNTIME_PORT to tcp://... */}}
enableServiceLinks: false
securityContext: {{- toYaml $chart.podSecurityContext | nindent 2 }}
{{- with $chart.serviceAccountName }}
serviceAccountName: {{ quote . }}
{{- end }}
{{- with $chart.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
  - name: {{ quote . }}
  {{- end }}
{{- end }}
{{- range $name, $value := pick .values "nodeSelector" "tolerations" "affinity" "priorityClassName" }}
{{- if $value }}
{{ dict $name $value | toYaml }}
{{- end }}
{{- end }}
volumes:
  - name: temporary
    emptyDir: { sizeLimit: {{ $chart.storage.temporarySize }} }
  - name: data
    {{- if and .storage (not $chart.storage.s3.bucket) }}
    persistentVolumeClaim:
      claimName: {{ $chart.storage.volume.existingClaim | default (include "terrace.name" .root) }}
    {{- else }}
    emptyDir: {}
    {{- end }}
  {{- with $chart.extraVolumes }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
containers:
  - name: terrace
    {{- with $chart.image }}
    image: {{ .repository }}{{ if .digest }}@{{ .digest }}{{ else }}:{{ .tag | default $.root.Chart.AppVersion }}{{ end }}
    imagePullPolicy: {{ .pullPolicy }}
    {{- end }}
    args: {{ toJson .args }}
    envFrom:
      - secretRef: { name: {{ quote $chart.existingSecret }} }
    env: {{- include "terrace.env" . | trim | nindent 6 }}
    resources: {{- toYaml .values.resources | nindent 6 }}
    securityContext: {{- toYaml $chart.securityContext | nindent 6 }}
    terminationMessagePolicy: FallbackToLogsOnError
    volumeMounts:
      - { name: temporary, mountPath: /tmp }
      - { name: data, mountPath: /data }
      {{- with $chart.extraVolumeMounts }}
      {{- toYaml . | nindent 6 }}
      {{- end }}
{{- end -}}
