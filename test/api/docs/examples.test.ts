import { readdirSync, readFileSync } from 'node:fs';
import { createTenant } from '../../support/index.ts';
import { abridge, blocksOf, examplesOf } from './examples.ts';

const DOCS = new URL('../../../docs/', import.meta.url);

const pages = readdirSync(DOCS)
  .filter((name) => /^api-.*\.md$/.test(name))
  .map((name) => ({ name, page: readFileSync(new URL(name, DOCS), 'utf8') }))
  .filter(({ page }) => blocksOf(page, 'prisma').length > 0);

// A page's first schema is deployed to a tenant of its own, and its examples run in order.
describe.each(pages)('$name', ({ page }) => {
  const variables = new Map<string, string>();
  const fill = (text) => text.replaceAll(/\$([A-Z_]+)/g, (written, name) => variables.get(name) ?? written);
  let tenant;

  beforeAll(async () => {
    tenant = await createTenant({ schema: blocksOf(page, 'prisma')[0]!.text });
    variables.set('SERVICE_KEY', tenant.key);
    for (const name of ['WRITER', 'READER']) {
      const user = await tenant.user();
      variables.set(name, user.token).set(`${name}_ID`, user.id);
    }
  });

  test.each(examplesOf(page))('line $line: $request.start', async ({ request, response }) => {
    const [, method, path] = /^(\w+) (.*)$/.exec(fill(request.start))!;
    const headers = Object.fromEntries(Object.entries(request.headers).map(([name, value]) => [name, fill(value)]));
    const actual = await tenant.anonymous.request(method, path, request.body && fill(request.body), headers);
    if (actual.headers.etag) variables.set('ETAG', actual.headers.etag);
    if (actual.body?.nextCursor) variables.set('CURSOR', actual.body.nextCursor);

    const shown = {
      status: Number(response.start.split(' ')[1]),
      headers: Object.fromEntries(Object.entries(response.headers).map(([name, value]) => [name, fill(value)])),
      body: response.body && JSON.parse(fill(response.body)),
    };
    const received = {
      status: actual.status,
      headers: Object.fromEntries(Object.keys(shown.headers).map((name) => [name, actual.headers[name]])),
      body: actual.body,
    };
    expect(abridge(received, shown)).toEqual(shown);
  });
});
