apiVersion: v2
name: terrace
description: A multi-tenant API platform on PostgreSQL. It installs the control plane, the tenant runtime and the worker.
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: '>=1.27.0-0'
