import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE_ENTRIES } from '#functions';
import { eventually, inRegistry, onTier, shared, succeeded, uniqueName } from '../../support/index.ts';
import { startReceiver } from '../events/events.fixture.ts';
import { act, ask, logOf, resultOf, SCRIPTS, tenantWith } from './functions.fixture.ts';

const [tenant, neighbour] = await Promise.all([1, 2].map(() => tenantWith(SCRIPTS.schema, SCRIPTS.functions)));
const { service, admin } = tenant;
const run = (code, input?) => resultOf(ask(service, code, input));

describe('secrets', () => {
  const value = 'sk_live_"0123456789"';

  test('are sealed, never shown, and reach only their own tenant', async () => {
    const created = await admin.post('/secrets', { name: 'STRIPE_KEY', value });
    expect(created.status).toBe(201);
    const seen = await Promise.all(['/secrets', '/secrets/STRIPE_KEY', '/activity'].map((path) => admin.get(path)));
    const stored = await inRegistry('SELECT sealed FROM terrace.tenant_secrets WHERE tenant_id = $1', [tenant.id]);
    expect(JSON.stringify([created.text, seen.map(({ text }) => text), stored])).not.toContain('0123456789');
    expect(seen[0].body.items).toMatchObject([{ name: 'STRIPE_KEY' }]);

    const read = `return ctx.secrets.get('STRIPE_KEY')`;
    expect(await run(read)).toBe(value);
    expect(await resultOf(ask(neighbour.service, read))).toBeNull();
  });

  test('stay out of logs and errors', async () => {
    const leak = `const key = await ctx.secrets.get('STRIPE_KEY'); console.log(key, { key }); throw new Error(key)`;
    const { body } = await ask(service, leak);
    const [{ lines }] = await logOf(tenant, `requestId=${body.requestId}`);
    expect(lines[0].message).toBe('[secret] {"key":"[secret]"}');
    expect(JSON.stringify([body, lines])).not.toContain('0123456789');
    const refused = await ask(service, `ctx.fail(409, await ctx.secrets.get('STRIPE_KEY') + '\\0')`);
    expect(refused.body.detail).toBe('[secret]\uFFFD');
  });

  test('change and go at once', async () => {
    await succeeded(admin.put('/secrets/STRIPE_KEY', { value: 'second' }));
    expect(await run(`return ctx.secrets.get('STRIPE_KEY')`)).toBe('second');
    expect((await admin.delete('/secrets/STRIPE_KEY')).status).toBe(204);
    expect((await admin.delete('/secrets/STRIPE_KEY')).status).toBe(404);
    expect(await run(`return ctx.secrets.get('STRIPE_KEY')`)).toBeNull();
    expect((await admin.post('/secrets', { name: 'a b', value: '' })).body.errors).toHaveLength(2);
  });
});

describe('the cache', () => {
  test('keeps values for their time, and for one tenant', async () => {
    await run(`await ctx.cache.set('k', { n: 2n ** 70n }); await ctx.cache.set('brief', 1, { ttl: 1 })`);
    expect((await ask(service, `return ctx.cache.get('k')`)).text).toBe('{"result":{"n":1180591620717411303424}}');
    expect(await resultOf(ask(neighbour.service, `return ctx.cache.get('k')`))).toBeNull();
    await eventually(async () => (await run(`return ctx.cache.get('brief')`)) === null);
    expect(await run(`return [await ctx.cache.delete('k'), await ctx.cache.delete('k')]`)).toEqual([true, false]);
  });

  test('counts without losing a step, and starts again when the time is up', async () => {
    const counts = await Promise.all([1, 2, 3, 4].map(() => run(`return ctx.cache.increment('hits', { by: 2 })`)));
    expect(counts.toSorted((a, b) => a - b)).toEqual([2, 4, 6, 8]);
    await inRegistry(`UPDATE terrace.function_cache SET expires_at = now() WHERE tenant_id = $1`, [tenant.id]);
    expect(await run(`return ctx.cache.increment('hits')`)).toBe(1);
    const { body } = await ask(service, `await ctx.cache.set('text', 'a'); await ctx.cache.increment('text')`);
    expect(body.detail).toContain('other than a whole number');
  });

  test('is trimmed to its limit, soonest to expire first', async () => {
    const { id } = neighbour;
    await inRegistry(
      `INSERT INTO terrace.function_cache
       SELECT $1, n::text, '0', now() + interval '2 hours' + n * interval '1 second' FROM generate_series(1, $2) n`,
      [id, CACHE_ENTRIES.max + 10],
    );
    await eventually(async () => {
      await succeeded(
        ask(neighbour.service, `for (let n = 0; n < 30; n++) await ctx.cache.set('new', n, { ttl: '1d' })`),
      );
      const [kept] = await inRegistry(
        `SELECT count(*)::int, bool_or(key = '11') AS oldest FROM terrace.function_cache WHERE tenant_id = $1`,
        [id],
      );
      expect(kept).toEqual({ count: CACHE_ENTRIES.max, oldest: false });
    });
  });
});

describe('fetch', () => {
  test('sends JSON with every digit, and gives the answer', async () => {
    const { url, next } = await startReceiver(() => 202);
    const code = `const response = await ctx.fetch(input, { method: 'post', headers: { 'X-Key': 'k' }, body: { n: 2n ** 64n } });
      return [response.ok, response.status, await response.text(), !!response.headers.get('Date')]`;
    expect(await run(code, url)).toEqual([true, 202, '', true]);
    expect(await next(1)).toMatchObject([
      { text: '{"n":18446744073709551616}', headers: { 'x-key': 'k', 'content-type': 'application/json' } },
    ]);
  });

  test("can call the tenant's own API", async () => {
    const code = `return (await (await ctx.fetch(input, { method: 'POST', body: '{"code":"return 1e30"}' })).json()).result`;
    expect(await run(code, `${tenant.url}/rpc/ask`)).toBe(1e30);
  });

  test('refuses what is not plain HTTP', async () => {
    const { url, received } = await startReceiver();
    const codeOf = (...args) => run(`return ctx.fetch(...input).catch(({ code }) => code)`, args);
    expect(await codeOf(url.replace('http', 'ftp'))).toBe('fetch_refused');
    expect(await codeOf(url, { headers: { 'transfer-encoding': 'chunked' } })).toBe('invalid_parameter');
    expect(await codeOf(url, { headers: { a: 'b\r\nc: d' } })).toBe('invalid_parameter');
    expect(await codeOf(url, { method: 'CONNECT' })).toBe('validation_failed');
    expect(received).toEqual([]);
  });
});

test('mail leaves only when the mutation succeeds', async () => {
  const subject = uniqueName();
  const send = `await ctx.mail.send({ to: 'ann@example.com', text: 'Hello', ...input });`;
  await act(service, `${send} throw new Error()`, { subject: `${subject} lost` });
  expect((await act(service, send, { subject: `${subject}\nBcc: bo@example.com` })).status).toBe(422);
  expect((await act(service, send, { subject, to: 'a@example.com, b@example.com' })).status).toBe(422);
  await succeeded(act(service, send, { subject: `${subject} kept` }));
  await eventually(() => {
    const folder = join(shared.dataDir, 'mail');
    const mails = readdirSync(folder)
      .filter((name) => name.endsWith('.txt'))
      .map((name) => readFileSync(join(folder, name), 'utf8'));
    expect(mails.filter((mail) => mail.includes(subject))).toEqual([
      expect.stringContaining(`${subject} kept\n\nHello`),
    ]);
  });
});

test('a tier limits the mail of an hour', async () => {
  await onTier(neighbour, { limits: { mailsPerHour: 1 } });
  const send = `await ctx.mail.send({ to: 'ann@example.com', subject: 'Hello', text: '' })`;
  expect((await act(neighbour.service, send)).status).toBe(200);
  expect((await act(neighbour.service, `await ctx.cache.delete('')`)).status).toBe(422);
  expect((await act(neighbour.service, send)).body).toMatchObject({ status: 429, limit: { name: 'mailsPerHour' } });
});

test('hashes, ids and base64', async () => {
  const code = `return [ctx.hash('sha256', 'abc'), ctx.hash('sha1', 'what do ya want for nothing?', { key: 'Jefe' }),
    btoa('a:\\0'), atob('YTpi'), crypto.randomUUID().length]`;
  expect(await run(code)).toEqual([
    'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad',
    'effcdf6ae5eb2fa2d27416d5f184df9c259a7c79',
    'YToA',
    'a:b',
    36,
  ]);
});
