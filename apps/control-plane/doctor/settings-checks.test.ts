import { loadConfig } from '#config';
import { checkNames, checkOutbound, checkProxies, checkSecrets, checkSignup, checkUrls } from './settings-checks.ts';

const PRODUCTION = {
  DATABASE_URL: 'postgres://terrace@db.example.com/terrace',
  TERRACE_SECRET: 's'.repeat(32),
  TERRACE_OPERATOR_TOKEN: 'o'.repeat(32),
  TERRACE_METRICS_TOKEN: 'm'.repeat(32),
  TERRACE_CONTROL_URL: 'https://console.example.com',
  TERRACE_RUNTIME_URL: 'https://api.example.com',
  TERRACE_TRUSTED_PROXIES: '10.0.0.0/8',
  TERRACE_SIGNUP: 'false',
};

function faultsOf(changes) {
  const given = { ...PRODUCTION, ...changes };
  const config = loadConfig(given);
  return [checkSecrets, checkUrls, checkProxies, checkOutbound, checkSignup]
    .flatMap((check) => check(config, given))
    .concat(checkNames(given))
    .flatMap((verdict) => (verdict.status === 'ok' ? [] : [`${verdict.detail} ${verdict.advice}`]));
}

test.each([
  {},
  { TERRACE_URL: 'https://console.example.com' },
  { TERRACE_SIGNUP: 'true', TERRACE_ACCOUNT_AUTH: '{"requireVerifiedEmail":true}' },
])('settings for production, with %j, draw no warning', (changes) => {
  expect(faultsOf(changes)).toEqual([]);
});

test.each([
  [{ TERRACE_SMPT_URL: 'smtp://mail' }, 'Did you mean TERRACE_SMTP_URL?'],
  [{ TERRACE_SECRET: 'sixteen letters!' }, 'TERRACE_SECRET is under 32'],
  [{ TERRACE_OPERATOR_TOKEN: 'password' }, 'TERRACE_OPERATOR_TOKEN is under 32'],
  [{ TERRACE_METRICS_TOKEN: PRODUCTION.TERRACE_OPERATOR_TOKEN }, 'not all different'],
  [{ TERRACE_METRICS_TOKEN: '' }, 'Set TERRACE_METRICS_TOKEN'],
  [{ TERRACE_RUNTIME_URL: 'http://api.example.com' }, 'unencrypted to http://api.example.com'],
  [{ TERRACE_CONTROL_URL: 'https://api.example.com' }, "among the tenants' hosts"],
  [{ TERRACE_CONTROL_URL: 'https://console.api.example.com' }, "among the tenants' hosts"],
  [{ TERRACE_TRUSTED_PROXIES: '' }, "the proxy's address"],
  [{ TERRACE_TRUSTED_PROXIES: '0.0.0.0/0' }, 'claim any address'],
  [{ TERRACE_ALLOW_PRIVATE_TARGETS: 'true' }, 'your private network'],
  [{ TERRACE_SIGNUP: 'true' }, 'Set TERRACE_SIGNUP=false'],
])('%j draws one warning', (changes, words) => {
  expect(faultsOf(changes)).toEqual([expect.stringContaining(words)]);
});
