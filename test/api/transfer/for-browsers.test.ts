import { createTenant, eventually, succeeded } from '../../support/index.ts';
import { countOf, csv, exported } from './transfer.fixture.ts';

const SCHEMA = `
model Note {
  id      Int     @id
  text    String
  ticket  String?
  ownerId String?
  @@allow("read", ownerId == null || ownerId == auth().id)
}`;

const [tenant, other] = await Promise.all([createTenant({ schema: SCHEMA }), createTenant({ schema: SCHEMA })]);
const { service } = tenant;
const user = await tenant.user();
await succeeded(
  service.post('/api/note', [
    { id: 1, text: "it's open", ticket: 'a' },
    { id: 2, text: 'mine', ownerId: user.id },
    { id: 3, text: 'theirs', ownerId: 'someone' },
  ]),
);

const linkOf = async (client, query = '') => (await succeeded(client.post(`/export/note${query}`))).url;

async function opened(url: string) {
  const response = await fetch(url);
  return response.ok ? response.text() : `${response.status} ${(await response.json()).code}`;
}

describe('a link to an export', () => {
  test('gives what its maker would get, and does not show their token', async () => {
    const url = await linkOf(user, '?fields=id');
    expect(url).not.toContain(user.token);
    expect(await opened(url)).toBe((await exported(user, 'note?fields=id')).toString());
    expect((await opened(url)).trim().split(/\s+/)).toEqual(['id', '1', '2']);
    expect(await opened(await linkOf(tenant.anonymous))).not.toContain('mine');
    expect(await opened(await linkOf(service, "?text=it's open&ticket=a"))).toContain("it's open");
  });

  test('is for that export alone', async () => {
    const url = await linkOf(service, '?id=1');
    const altered = [url.replace('id=1', 'id=3'), url.replace('id=1&', ''), url.replace(tenant.slug, other.slug)];
    for (const each of altered) expect(await opened(each)).toBe('401 invalid_token');
    expect(await opened(`${url}&fields=id`)).toBe('400 unknown_parameter');
    expect(await opened(url.replace('/export/', '/api/'))).toBe('400 unknown_parameter');
  });

  test("ends with its maker's access", async () => {
    const leaver = await tenant.user();
    const url = await linkOf(leaver);
    await succeeded(tenant.admin.patch(`/users/${leaver.id}`, { disabled: true }));
    await eventually(async () => expect(await opened(url)).toMatch(/^401/));
  });

  test('is refused where the export would be', async () => {
    expect((await service.post('/export/note?txet=a')).body.code).toBe('unknown_parameter');
  });
});

describe('the preview of an import', () => {
  const preview = (query: string, file: string | Buffer) =>
    succeeded(service.post(`/import/note?preview=true${query}`, file));

  test('names the field of each column, shows the cells as written, and writes nothing', async () => {
    expect(await preview('&ignore=Extra', 'Notes\nNoteId;Text;Body;Extra;\nten;a;;x;\n')).toEqual({
      columns: [
        { header: 'NoteId', field: 'id', ignored: false },
        { header: 'Text', field: 'text', ignored: false },
        { header: 'Body', field: null, ignored: false },
        { header: 'Extra', field: null, ignored: true },
        { header: 'column5', field: null, ignored: false },
      ],
      rows: [{ row: 3, cells: ['ten', 'a', null, 'x', null] }],
      notes: ['The header is row 2. The rows above it were left out.'],
    });
    expect(await countOf(service, 'note')).toBe(3);
  });

  test('follows map, and is bounded', async () => {
    const { columns, rows } = await preview(
      '&map=Body:text',
      csv('id,Body', 500, (n) => `${n},${'x'.repeat(999)}`),
    );
    expect([columns[1].field, rows.length, rows[0].cells[1].length]).toEqual(['text', 20, 200]);
  });

  test.each(['jsonl', 'xlsx', 'parquet'])('reads %s', async (format) => {
    const { columns, rows } = await preview('', await exported(service, `note?format=${format}`));
    expect(columns.map(({ field }) => field)).toEqual(['id', 'text', 'ticket', 'ownerId']);
    expect(rows[0].cells).toEqual(['1', "it's open", 'a', null]);
  });

  test('is not for a zip', async () => {
    expect((await service.post('/import?preview=true', 'x')).body.code).toBe('invalid_parameter');
  });
});
