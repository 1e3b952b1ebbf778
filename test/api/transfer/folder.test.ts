import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { workbookOf, zipOf } from '../../../libs/transfer/files.fixture.ts';
import { createTenant, succeeded, temporaryFolder } from '../../support/index.ts';
import { asOperator, failing, printing, terraceWith } from '../cli/cli.fixture.ts';
import { countOf, exported, listed, placesOf } from './transfer.fixture.ts';

const SCHEMA = `
model Article {
  id       Int     @id @default(autoincrement())
  authorId Int
  ownerId  String?
  author   Writer  @relation("wrote", fields: [authorId], references: [id])
  bestOf   Writer[] @relation("best")
  labels   Label[]
  @@allow("read", true)
  @@allow("update", ownerId == auth().id)
}
model Writer {
  id       Int       @id
  bestId   Int?
  best     Article?  @relation("best", fields: [bestId], references: [id])
  articles Article[] @relation("wrote")
}
model Label {
  name     String    @id
  articles Article[]
  @@allow("read", name != "hidden")
}`;

const tenant = await createTenant({ schema: SCHEMA });
const { service } = tenant;
const ann = await tenant.user();
const folder = temporaryFolder();
const terrace = terraceWith({ ...asOperator, TERRACE_TENANT: tenant.slug }, folder);

const FILES = {
  'ArticleLabel.csv': 'Article ID,Label ID\n1,news\n1,old\n2,news',
  'articles.jsonl': `{"id":1,"author":7,"ownerId":"${ann.id}"}\n{"id":2,"author":7}`,
  'Label.xlsx': await workbookOf({ Sheet1: [['name'], ['news'], ['old'], ['hidden']] }),
  'writer.tsv': 'WriterId\tbestId\n7\t2',
  'README.md': 'Not data.',
  '._writer.tsv': '\0',
};

test('a fault in any file refuses the whole folder, and names the file', async () => {
  const refusal = async (changes) => (await service.post('/import', await zipOf({ ...FILES, ...changes }))).body;
  expect((await refusal({ 'ArticleLabel.csv': 'A,B\n1,news\n1,nothing' })).detail).toMatch(
    /^ArticleLabel.csv, row 3, column 2 \(labelId\)/,
  );
  expect((await refusal({ 'writer.tsv': 'id\tbestId\n7\t3' })).errors).toMatchObject([
    { file: 'writer.tsv', row: 2, field: 'bestId' },
  ]);
  expect((await refusal({ 'Lable.csv': 'name' })).detail).toMatch(/^Lable.csv: .*Did you mean "Label"/);
  expect((await service.post('/import', 'name\na')).body.detail).toContain('/import/{model}');
  expect(await countOf(service, 'label')).toBe(0);
});

test('terrace import loads a folder in dependency order, with its cycle and its pairs', async () => {
  mkdirSync(join(folder, 'data'));
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(folder, 'data', name), content);
  expect(await terrace('import data')).toMatchObject(
    printing(/ArticleLabel.csv +Article.labels +3\n\nImported 9 rows\.\n$/),
  );
  expect(await listed(service, '/api/article?fields=id&include=labels,author')).toEqual([
    { id: 1, labels: [{ name: 'news' }, { name: 'old' }], author: { id: 7, bestId: 2 } },
    { id: 2, labels: [{ name: 'news' }], author: { id: 7, bestId: 2 } },
  ]);
  expect(await listed(tenant.admin, '/audit?model=Label&recordId=old')).toMatchObject([
    { action: 'link' },
    { action: 'create' },
  ]);
  const keys = await listed(tenant.admin, '/keys');
  expect(keys.filter(({ name }) => name === 'terrace import')).toMatchObject([{ revokedAt: expect.any(String) }]);
});

test('pairs go in and out under the policies of their records', async () => {
  const { body } = await ann.post(
    '/import/article/labels?skipBadRows=true',
    'articleId,labelId\n1,hidden\n2,old\n1,old\n9,old',
  );
  expect([body.imported, placesOf(body)]).toEqual([
    1,
    ['2 2 reference_not_found', '3 1 reference_not_found', '5 1 reference_not_found'],
  ]);
  await succeeded(service.post('/import/label/articles', 'labelId,articleId\nhidden,2'));
  expect(String(await exported(ann, 'article/labels?id=2'))).toBe('articleId,labelId\n2,news\n');
  expect(String(await exported(service, 'article/labels?id=2'))).toBe('articleId,labelId\n2,hidden\n2,news\n');
  expect((await service.get('/export/article/author')).body.detail).toContain('not an implicit many-to-many');
});

test('terrace infer drafts a model that deploys, takes its file, and exports it', async () => {
  writeFileSync(join(folder, 'Shop visits.csv'), 'Day;Net amount;Paid\n03/04/2025;1.234,50;yes\n05/06/2025;0,99;no\n');
  expect(await terrace('infer', { args: ['Shop visits.csv'] })).toMatchObject(
    failing(/--date-order dmy or --date-order mdy/),
  );
  const args = ['Shop visits.csv', '--date-order', 'dmy'];
  await succeeded(tenant.deploy(`${SCHEMA}\n${(await terrace('infer', { args })).stdout}`));
  expect(await terrace.json('import', { args })).toEqual({ imported: 2 });
  expect(await terrace('export ShopVisits --filter paid=true -o out.jsonl')).toMatchObject(printing(/Wrote/));
  expect(JSON.parse(readFileSync(join(folder, 'out.jsonl'), 'utf8'))).toEqual({
    id: 1,
    day: '2025-04-03',
    netAmount: '1234.50',
    paid: true,
  });
});

test('terrace import lists the bad rows of standard input, and fails', async () => {
  const refused = await terrace('import - --model Writer', { input: 'id,bestId\nx,\n7,' });
  expect(refused).toMatchObject(
    failing(/ROW +COLUMN +FIELD +CAUSE\n2 +1 +id +Expected a number.*\n3 +1 +id +Another Writer/),
  );
});
