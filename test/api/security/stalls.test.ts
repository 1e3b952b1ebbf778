import { createTenant } from '../../support/index.ts';

const { anonymous } = await createTenant({
  schema: `
model Sample {
  id     Int     @id @default(autoincrement())
  strand String? @regex("(?:[ab]*a[ab]{500}){2}[0-9]$|^[ab]*$")
  data   Json?
  @@allow("all", true)
}`,
});

/** Text with no period, which keeps every state of the pattern alive. */
function strand(length: number, seed: number) {
  let state = seed + 1;
  return Array.from({ length }, () => ((state = (state * 48_271) % 2_147_483_647) & 64 ? 'a' : 'b')).join('');
}

test('a large pattern takes only short values', async () => {
  expect((await anonymous.post('/api/sample', { strand: strand(100, 0) })).status).toBe(201);
  expect((await anonymous.post('/api/sample', { strand: strand(10_000, 0) })).body).toMatchObject({
    errors: [{ field: 'strand', code: 'too_long', message: expect.stringContaining('matchWork') }],
  });
});

test.each(['/api/sample', '/batch'])('matching stops when a request to %s has used its time', async (path) => {
  const records = Array.from({ length: 1000 }, (_, seed) => ({ strand: strand(4000, seed) }));
  const operations = records.map((body) => ({ method: 'POST', path: '/api/sample', body }));
  const { body } = await anonymous.post(path, path === '/batch' ? { operations } : records);
  expect(body).toMatchObject({ code: 'limit_exceeded', limit: { name: 'matchTime' } });
});

test('numbers that need their digits kept are counted before they are built', async () => {
  const { body } = await anonymous.post('/api/sample', `{"data":[${Array(250_001).fill('1.0').join()}]}`);
  expect(body).toMatchObject({ limit: { name: 'jsonExactNumbers' } });
});
