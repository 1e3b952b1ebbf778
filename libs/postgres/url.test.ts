import { Client } from 'pg';
import { withDatabase } from '#postgres';

function asDriverReads(connectionString) {
  const { host, database, user, password } = new Client({ connectionString });
  return { host, database, user, password };
}

const tenant = { database: 'shop', login: 'shop@eu', password: 'p/a:s%41#?' };

test.each([
  ['postgres://admin:secret@db:5433/registry', 'db'],
  ['postgres://db/registry?user=admin&password=secret', 'db'],
  ['postgres:///registry?host=/run/postgresql&user=admin&password=secret', '/run/postgresql'],
])('another login replaces the credentials of %s', (url, host) => {
  const { database, login: user, password } = tenant;
  expect(asDriverReads(withDatabase(url, tenant))).toEqual({ host, database, user, password });
  expect(withDatabase(url, { database, login: user })).not.toContain('secret');
});

test('another database keeps the login and the parameters', () => {
  expect(withDatabase('postgres://admin:secret@db/registry?sslmode=verify-full', { database: 'shop' })).toBe(
    'postgres://admin:secret@db/shop?sslmode=verify-full',
  );
});
