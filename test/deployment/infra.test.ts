import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { loadConfig } from '#config';
import { temporaryFolder } from '../support/folder.ts';
import { findProgram } from '../support/programs.ts';
import { ALERTS, DASHBOARD_QUERIES } from './queries.fixture.ts';

const promtoolProgram = findProgram('promtool');
const read = (path) => readFileSync(path, 'utf8');

function promtool(...args) {
  const { status, stdout, stderr } = spawnSync(promtoolProgram, args, { encoding: 'utf8' });
  return status === 0 ? 'passed' : stdout + stderr;
}

(promtoolProgram ? describe : describe.skip)('promtool', () => {
  test('accepts the configuration and the alerts', () => {
    expect(promtool('check', 'config', '--syntax-only', 'infra/prometheus/prometheus.yml')).toBe('passed');
    expect(promtool('check', 'rules', '--lint-fatal', 'infra/prometheus/alerts.yml')).toBe('passed');
  });

  test('sees every alert stay quiet, and then fire', () => {
    expect(promtool('test', 'rules', 'infra/prometheus/alerts.test.yml')).toBe('passed');
    const cases = parse(read('infra/prometheus/alerts.test.yml')).tests.flatMap((test) => test.alert_rule_test);
    expect(new Set(cases.map(({ alertname, exp_alerts }) => `${alertname} ${exp_alerts.length}`))).toEqual(
      new Set(ALERTS.flatMap(({ alert }) => [`${alert} 0`, `${alert} 1`])),
    );
  });

  test("accepts the dashboard's queries", () => {
    const file = join(temporaryFolder(), 'dashboard.yml');
    const rules = DASHBOARD_QUERIES.map((expr, index) => ({ record: `query_${index}`, expr }));
    writeFileSync(file, stringify({ groups: [{ name: 'dashboard', rules }] }));
    expect(promtool('check', 'rules', file)).toBe('passed');
  });
});

test('the manual lists every alert', () => {
  expect(new Set(read('docs/observability.md').match(/\bTerrace[A-Z]\w+/g))).toEqual(
    new Set(ALERTS.map(({ alert }) => alert)),
  );
});

describe('the compose file', () => {
  const envFile = join(temporaryFolder(), '.env');
  let secrets, services;

  beforeAll(() => {
    execFileSync('infra/make-env', [envFile]);
    secrets = Object.fromEntries(Array.from(read(envFile).matchAll(/^(\w+)=(.*)$/gm), ([, ...pair]) => pair));
    const text = read('infra/compose.yaml').replace(/\$\{(\w+):\?.*?\}/g, (_, name) => secrets[name] ?? 'MISSING');
    expect(text).not.toContain('MISSING');
    ({ services } = parse(text, { merge: true }));
  });

  test('has private secrets, which are never replaced', () => {
    const before = read(envFile);
    expect(statSync(envFile).mode & 0o777).toBe(0o600);
    expect(spawnSync('infra/make-env', [envFile]).status).toBe(1);
    expect(read(envFile)).toBe(before);
  });

  test('gives each part valid settings, and Prometheus its port', () => {
    const ports = { 'control-plane': 'controlPort', runtime: 'runtimePort', worker: 'workerPort' };
    const targets = Object.entries(ports).map(([part, port]) => {
      const { command, environment, healthcheck } = services[part];
      const config = loadConfig({ ...secrets, ...environment });
      expect([command[0], healthcheck.test.at(-1)]).toEqual([part, expect.stringContaining(`:${config[port]}/readyz`)]);
      return `${part}:${config[port]}`;
    });
    expect(parse(read('infra/prometheus/prometheus.yml')).scrape_configs[0].static_configs).toEqual([{ targets }]);
  });

  test('mounts files that exist, and publishes ports on loopback only', () => {
    const all = (member) => Object.values(services).flatMap((service) => service[member] ?? []);
    const mounted = all('volumes').filter((volume) => volume.startsWith('./'));
    expect(mounted.map((volume) => existsSync(join('infra', volume.split(':')[0])))).toEqual(Array(5).fill(true));
    expect(all('ports').filter((port) => !port.startsWith('127.0.0.1:'))).toEqual([]);
  });
});

test("the image's user is the chart's, and is not root", () => {
  const { runAsUser, runAsGroup } = parse(read('helm/values.yaml')).podSecurityContext;
  expect(runAsUser).toBeGreaterThan(0);
  expect(read('infra/Dockerfile').match(/^USER .*/gm)).toEqual([`USER ${runAsUser}:${runAsGroup}`]);
});
