import { loadConfig } from '#config';

const required = {
  DATABASE_URL: 'postgres://terrace:secret@localhost/terrace',
  TERRACE_SECRET: 's'.repeat(32),
  TERRACE_OPERATOR_TOKEN: 'o'.repeat(32),
};

test('the defaults listen on loopback and refuse private targets', () => {
  expect(loadConfig({ ...required, REDIS_URL: '' })).toMatchObject({
    host: '127.0.0.1',
    controlUrl: 'http://127.0.0.1:4000',
    runtimeUrl: 'http://127.0.0.1:4001',
    baseDomain: 'localhost',
    allowPrivateTargets: false,
    redisUrl: undefined,
    trustedProxies: [],
  });
});

test('tenants are subdomains of the public runtime URL', () => {
  expect(loadConfig({ ...required, TERRACE_RUNTIME_URL: 'https://api.example.com/' })).toMatchObject({
    runtimeUrl: 'https://api.example.com',
    baseDomain: 'api.example.com',
  });
});

test('every missing variable is named', () => {
  expect(() => loadConfig({})).toThrow(/DATABASE_URL.*\n.*TERRACE_SECRET.*\n.*TERRACE_OPERATOR_TOKEN/);
});

test('every bad variable is named, and its value is not repeated', () => {
  const bad = { DATABASE_URL: 'mysql://u:hunter2@h/d', TERRACE_RUNTIME_PORT: 'x', TERRACE_TRUSTED_PROXIES: 'all' };
  expect(() => loadConfig({ ...required, ...bad })).toThrow(
    [
      'The configuration is not valid:',
      '  DATABASE_URL: must be a URL such as postgres://user:password@host:5432/database',
      '  TERRACE_RUNTIME_PORT: must be a whole number from 0 to 65535',
      '  TERRACE_TRUSTED_PROXIES: must be addresses or CIDR ranges, separated by commas',
    ].join('\n'),
  );
});
