import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { connectionsOutsideBudget, loadConfig, variables } from '#config';
import { helm, helmProgram, podsOf, render, setting, variablesOf } from './chart.fixture.ts';

const PRODUCTION = ['--values', 'helm/values-production.yaml'];
const EVERYTHING = [
  ...PRODUCTION,
  '--set-file=metrics.alerts=infra/prometheus/alerts.yml,metrics.dashboard=infra/grafana/terrace.json',
  ...setting({
    image: { digest: `sha256:${'a'.repeat(64)}`, pullSecrets: ['registry'] },
    env: {
      TERRACE_MAX_BODY_BYTES: 20_000_000,
      DATABASE_URL: { valueFrom: { secretKeyRef: { name: 'pg', key: 'uri' } } },
    },
    ingress: { className: 'traefik', customDomains: true, annotations: { note: 'kept' } },
    serviceAccountName: 'terrace',
    extraVolumes: [{ name: 'ca', configMap: { name: 'ca' } }],
    extraVolumeMounts: [{ name: 'ca', mountPath: '/ca' }],
    worker: {
      env: { TERRACE_SIGNUP: true },
      autoscaling: { enabled: true },
      disruptionBudget: { maxUnavailable: '25%' },
      nodeSelector: { pool: 'batch' },
      tolerations: [{ key: 'batch', operator: 'Exists' }],
      priorityClassName: 'low',
      podLabels: { team: 'platform' },
      podAnnotations: { note: 'kept' },
    },
  }),
];
const SECRET = {
  DATABASE_URL: 'postgres://db',
  TERRACE_SECRET: 's'.repeat(32),
  TERRACE_OPERATOR_TOKEN: 'o'.repeat(32),
};
const S3_KEYS = { TERRACE_S3_ACCESS_KEY_ID: 'id', TERRACE_S3_SECRET_ACCESS_KEY: 'key' };
const PORTS = { 'control-plane': 'controlPort', runtime: 'runtimePort', worker: 'workerPort' };

/** The models let unknown fields pass, as the API server does not. A field that validation never read is unknown. */
function unknownFields(manifest) {
  const unread = new Set<string>();
  const watched = (value, path) => {
    if (typeof value !== 'object' || value === null) return value;
    const members = Object.entries(value).map(([key, member]) => [key, watched(member, `${path}.${key}`)]);
    for (const [key] of members) unread.add(`${path}.${key}`);
    return new Proxy(Array.isArray(value) ? members.map(([, member]) => member) : Object.fromEntries(members), {
      get: (target, key) => (unread.delete(`${path}.${String(key)}`), target[key]),
    });
  };
  const { apiVersion, kind } = manifest;
  const models = apiVersion.startsWith('monitoring.') ? '@kubernetes-models/prometheus-operator' : 'kubernetes-models';
  const Model = createRequire(import.meta.url)(`${models}/${apiVersion}/${kind}`)[kind];
  Model.prototype.validate.call(watched(manifest, kind));
  return [...unread];
}

const selects = ({ matchLabels }, { metadata }) =>
  Object.entries(matchLabels).every(([name, value]) => metadata.labels[name] === value);

(helmProgram ? describe : describe.skip)('the chart', () => {
  let plain, full;

  beforeAll(async () => {
    [plain, full] = await Promise.all([render(), render(...EVERYTHING)]);
  });

  test('passes a strict lint, and has the version of the package', async () => {
    for (const flags of [[], EVERYTHING])
      expect(await helm('lint', '--strict', 'helm', ...flags)).toMatch(/0 chart.*failed/);
    const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
    expect(plain.pod('runtime').spec.containers[0].image).toBe(`terrace:${version}`);
  });

  test('renders valid manifests of every kind', () => {
    const manifests = [...plain.all, ...full.all];
    expect(manifests.flatMap(unknownFields)).toEqual([]);
    expect([...new Set(manifests.map(({ kind }) => kind))].toSorted().join(' ')).toBe(
      'ConfigMap Deployment HorizontalPodAutoscaler Ingress Job NetworkPolicy PersistentVolumeClaim Pod ' +
        'PodDisruptionBudget PrometheusRule Service ServiceMonitor',
    );
    const [service] = plain.ofKind('Service');
    expect(unknownFields({ ...service, spec: { ...service.spec, clusterIp: 'None' } })).toEqual([
      'Service.spec.clusterIp',
    ]);
    expect(() => unknownFields({ ...service, spec: { ports: [{ port: 'http' }] } })).toThrow(/must be integer/);
  });

  test('runs every pod unprivileged, with no token and no secret in its manifest', () => {
    const pods = podsOf(full.all);
    expect(pods).toHaveLength(5);
    for (const { spec } of pods) {
      expect(spec).toMatchObject({
        automountServiceAccountToken: false,
        enableServiceLinks: false,
        securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
        containers: [
          {
            envFrom: [{ secretRef: { name: 'terrace' } }],
            securityContext: {
              allowPrivilegeEscalation: false,
              readOnlyRootFilesystem: true,
              capabilities: { drop: ['ALL'] },
            },
          },
        ],
      });
    }
  });

  test.each(Object.entries(PORTS))('gives the %s settings that agree with its pod', (part, port) => {
    const pod = full.pod(part);
    expect(Object.keys(variables.shape)).toEqual(expect.arrayContaining(Object.keys(variablesOf(pod))));
    const config = loadConfig({ ...variablesOf(pod), ...SECRET, ...S3_KEYS });
    expect(config).toMatchObject({
      host: '0.0.0.0',
      [port]: pod.spec.containers[0].ports[0].containerPort,
      controlUrl: 'https://console.example.com',
      baseDomain: 'api.example.net',
      trustedProxies: ['10.244.0.0/16'],
      s3: { bucket: 'example-terrace', region: 'eu-west-1' },
      maxBodyBytes: 20_000_000,
      signup: part === 'worker',
    });
    const stopMs = config.shutdownDelayMs + config.shutdownTimeoutMs + 15_000;
    expect(pod.spec.terminationGracePeriodSeconds * 1000).toBeGreaterThan(stopMs);
  });

  test('points each Service and disruption budget at one part, and leaves replicas to an autoscaler', () => {
    const selectors = [
      ...full.ofKind('Service').map(({ spec }) => ({ matchLabels: spec.selector })),
      ...full.ofKind('PodDisruptionBudget').map(({ spec }) => spec.selector),
    ];
    expect(selectors.map((selector) => podsOf(full.all).filter((pod) => selects(selector, pod)).length)).toEqual(
      Array(6).fill(1),
    );
    const [monitor] = full.ofKind('ServiceMonitor');
    expect(full.ofKind('Service').filter((service) => selects(monitor.spec.selector, service))).toHaveLength(3);
    const scaled = full.ofKind('Deployment').filter(({ spec }) => spec.replicas === undefined);
    expect(full.ofKind('HorizontalPodAutoscaler').map(({ spec }) => spec.scaleTargetRef.name)).toEqual(
      scaled.map(({ metadata }) => metadata.name),
    );
  });

  test("sends tenants' hosts to the runtime", () => {
    const { rules } = full.ofKind('Ingress')[0].spec;
    expect(rules.map(({ host, http }) => [host, http.paths[0].backend.service.name])).toEqual([
      ['console.example.com', 'shop-terrace-control-plane'],
      ['api.example.net', 'shop-terrace-runtime'],
      ['*.api.example.net', 'shop-terrace-runtime'],
      [undefined, 'shop-terrace-runtime'],
    ]);
  });

  test('shares one volume unless there is a bucket, and migrates before that volume exists', () => {
    const claimOf = (pod) => pod.spec.volumes.find(({ name }) => name === 'data').persistentVolumeClaim?.claimName;
    const claim = plain.ofKind('PersistentVolumeClaim')[0].metadata.name;
    expect(Object.keys(PORTS).map((part) => claimOf(plain.pod(part)))).toEqual([claim, claim, claim]);
    expect([claimOf(plain.pod('migrate')), claimOf(full.pod('runtime'))]).toEqual([undefined, undefined]);
    expect(plain.ofKind('Job')[0].metadata.annotations['helm.sh/hook']).toBe('pre-install,pre-upgrade');
  });

  test('counts connections as the doctor does', async () => {
    const [pods, budgets] = [3 + 9 + 3, 3 * 10 + 9 * 30 + 3 * 30];
    const total = (redisUrl) => budgets + pods * connectionsOutsideBudget({ redisUrl });
    expect(await helm('install', 'shop', 'helm', '--dry-run=client', ...PRODUCTION)).toContain(
      `must allow ${total('redis://')} connections, or ${total(undefined)} without REDIS_URL`,
    );
  });

  test.each([
    [{ runtime: { replica: 3 } }, /additional properties 'replica'/],
    [{ worker: { maxConnections: 2 } }, /maxConnections.*minimum/],
    [{ env: { TERRACE_RUNTIME_PORT: '80' } }, /TERRACE_RUNTIME_PORT/],
    [{ runtime: { autoscaling: { minReplicas: 9 } } }, /more than maxReplicas/],
    [{ ingress: { runtimeHost: '' } }, /set controlHost and runtimeHost/],
    [{ ingress: { controlHost: 'console.api.example.net' } }, /must not be runtimeHost or a name under it/],
    [{ trustedProxies: [] }, /list the ingress controller's addresses/],
    [{ networkPolicy: { metricsFrom: [] } }, /cannot scrape/],
    [{ metrics: { alerts: 'infra/prometheus/alerts.yml' } }, /use --set-file/],
  ])('refuses %j', async (values, reason) => {
    await expect(render(...PRODUCTION, ...setting(values))).rejects.toMatchObject({
      stderr: expect.stringMatching(reason),
    });
  });
});
