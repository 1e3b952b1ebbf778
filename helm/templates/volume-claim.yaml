{{- with .Values.storage }}
{{- if not (or .s3.bucket .volume.existingClaim) }}
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: {{ include "terrace.name" $ }}
  labels: {{- include "terrace.labels" $ | nindent 4 }}
  annotations:
    # It holds tenants' files and backups, which must outlive the release.
    helm.sh/resource-policy: keep
spec:
  accessModes: [{{ .volume.accessMode }}]
  {{- with .volume.storageClass }}
  storageClassName: {{ quote . }}
  {{- end }}
  resources:
    requests: { storage: {{ .volume.size }} }
{{- end }}
{{- end }}
