import { existsSync, readFileSync, writeSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';
import { planRead, ANONYMOUS, type ResultRow } from '#query';
import { compileSchema, scalarNamed, type Model } from '#schema';
import { createTenant, succeeded, type Client, type TestTenant } from '../../support/index.ts';
import { asOperator, terraceWith } from '../cli/cli.fixture.ts';

type Row = Record<string, unknown>;

const DATA = new URL('../../../../shared/data/chinook/', import.meta.url);
const SOURCE = readFileSync(new URL('chinook.terrace', import.meta.url), 'utf8');
const ROWS_PER_REQUEST = 1000;

const schema = compileSchema(SOURCE);
/** Each comes after those that it refers to. */
const models = [...schema.models.values()];

const present = existsSync(DATA);
if (!present) writeSync(2, '\nSKIPPED: the Chinook tests, because ../shared/data/chinook is absent.\n\n');

function rowsOf(model: Model): Row[] {
  const fieldOf = (column: string) =>
    column === `${model.name}Id` ? 'id' : column.charAt(0).toLowerCase() + column.slice(1);
  return parse<Row>(readFileSync(new URL(`${model.name}.csv`, DATA)), {
    columns: (header: string[]) => header.map(fieldOf),
  }).map((record) =>
    Object.fromEntries(
      Object.entries(record).map(([name, text]) => {
        if (text === '') return [name, null];
        return [name, scalarNamed(model, name).sqlType === 'integer' ? Number(text) : text];
      }),
    ),
  );
}

async function listAll(client: Client, path: string): Promise<Row[]> {
  const rows: Row[] = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const page: { items: Row[]; nextCursor: string | null } = await succeeded(
      client.get(`${path}?limit=1000${cursor && `&cursor=${cursor}`}`),
    );
    rows.push(...page.items);
    cursor = page.nextCursor;
  }
  return rows;
}

(present ? describe : describe.skip)('the Chinook music shop', () => {
  const data = new Map<string, Row[]>();
  const tenants = new Map<string, TestTenant>();

  beforeAll(async () => {
    for (const model of models) data.set(model.name, rowsOf(model));
    const load = async (mode: 'schema' | 'database') => {
      const tenant = await createTenant({ mode, schema: SOURCE });
      tenants.set(mode, tenant);
      // One tenant is loaded as a folder and the other record by record, and both are held to the same rows.
      if (mode === 'schema')
        return terraceWith(asOperator).json(`import --tenant ${tenant.slug}`, { args: [fileURLToPath(DATA)] });
      for (const { name, route } of models) {
        const rows = data.get(name)!;
        for (let start = 0; start < rows.length; start += ROWS_PER_REQUEST) {
          await succeeded(tenant.service.post(`/api/${route}`, rows.slice(start, start + ROWS_PER_REQUEST)));
        }
      }
    };
    await Promise.all([load('schema'), load('database')]);
  }, 240_000);

  describe.each([
    ['schema', 'database'],
    ['database', 'schema'],
  ])('in %s mode', (mode, otherMode) => {
    let tenant: TestTenant;
    beforeAll(() => {
      tenant = tenants.get(mode)!;
    });

    test('all 15,607 rows are there, and each has its audit entry', async () => {
      const stored: string[] = [];
      for (const { name, route, key } of models) {
        const rows = await listAll(tenant.service, `/api/${route}`);
        stored.push(...rows.map((row) => `create ${name} ${key.map((field) => row[field]).join(',')}`));
      }
      const entries = await listAll(tenant.admin, '/audit');
      const audited = entries
        .filter(({ model }) => schema.models.has(String(model)))
        .map(({ action, model, recordId }) => `${action} ${model} ${recordId}`);
      expect(stored).toHaveLength(15_607);
      expect(audited.toSorted()).toEqual(stored.toSorted());
    });

    test('invoice totals add up to exactly 2328.60', async () => {
      const invoices = await listAll(tenant.service, '/api/invoice');
      expect(invoices.reduce((cents, { total }) => cents + BigInt(String(total).replace('.', '')), 0n)).toBe(232_860n);
      expect((await tenant.service.get('/aggregate/invoice?sum=total')).body).toMatchObject({
        items: [{ count: 412, sum: { total: '2328.60' } }],
      });
    });

    test('an album comes with its artist and tracks from one statement', async () => {
      const query = 'include=artist,tracks';
      const { body, text } = await tenant.anonymous.get(`/api/album/1?${query}`);
      expect(body).toEqual({
        ...data.get('Album')![0],
        artist: { id: 1, name: 'AC/DC' },
        tracks: data.get('Track')!.filter(({ albumId }) => albumId === 1),
      });

      const reader = { schema, namespace: tenant.namespace, principal: ANONYMOUS, cursorKey: Buffer.alloc(32) };
      const read = planRead(reader, { model: 'album', id: '1' }, query);
      const [row] = await tenant.sql<ResultRow>(read.statement.text, read.statement.values);
      expect(read.represent(row).body).toBe(text);
    });

    test('a signed-in customer sees only their own invoices', async () => {
      const customer = await tenant.user({ claims: { customerId: 2 } });
      const idsOf = (rows: Row[]) => rows.map(({ id }) => id);
      const own = idsOf(data.get('Invoice')!.filter(({ customerId }) => customerId === 2));
      const ownLines = idsOf(data.get('InvoiceLine')!.filter(({ invoiceId }) => own.includes(invoiceId)));

      expect(own).toHaveLength(7);
      expect(idsOf(await listAll(customer, '/api/invoice'))).toEqual(own);
      expect(idsOf(await listAll(customer, '/api/invoice-line'))).toEqual(ownLines);
      expect((await customer.get('/api/invoice/2')).status).toBe(404);
      expect(await listAll(await tenant.user(), '/api/invoice')).toEqual([]);
    });

    test('the other tenant’s tokens and keys get 401', async () => {
      const other = tenants.get(otherMode)!;
      const stranger = await other.user({ claims: { customerId: 2 } });
      for (const token of [stranger.token, other.key]) {
        expect((await other.anonymous.as(token).get('/api/invoice')).status).toBe(200);
        expect((await tenant.anonymous.as(token).get('/api/invoice')).status).toBe(401);
      }
    });

    test('a new row is numbered after those that were loaded', async () => {
      expect((await tenant.service.post('/api/artist', { name: 'New' })).body).toEqual({ id: 276, name: 'New' });
    });
  });
});
