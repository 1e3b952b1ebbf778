import { execFileSync } from 'node:child_process';
import { openApiBody } from '#codegen';
import { compileSchema } from '#schema';
import { asCurl, asFetch, exampleOf } from './examples.ts';
import { propertiesOf, routesOf, type OpenApiDocument } from './openapi.ts';

const schema = compileSchema(`
enum Size {
  SMALL
  LARGE
}
model Order {
  id   Int     @id @default(autoincrement())
  /// What the buyer asked for.
  note String
  size Size    @default(SMALL)
  tags String[]
}`);
const document: OpenApiDocument = JSON.parse(`{${[...openApiBody(schema)].join('')}`);
const route = (id: string) => routesOf(document, 'Order').find(({ operationId }) => operationId === id)!;
const example = (id: string) => exampleOf(document, 'https://api.example.com/t/shop', route(id));

test("a body's properties are read through references and alternatives", () => {
  expect(propertiesOf(document, route('Order.create').requestBody!.content['application/json'].schema)).toMatchObject([
    { name: 'id', type: 'integer', required: false },
    { name: 'note', type: 'string', required: true, description: 'What the buyer asked for.' },
    { name: 'size', type: 'SMALL | LARGE' },
    { name: 'tags', type: 'string[]' },
  ]);
});

test('an example that changes many records has a filter to fill in', () => {
  expect(example('Order.deleteMany').url).toBe('https://api.example.com/t/shop/api/order?where=CONDITION');
  expect(asFetch(example('Order.get'))).toContain('fetch("https://api.example.com/t/shop/api/order/ID"');
});

test("a shell hands curl the example's text as it is", () => {
  const json = JSON.stringify({ note: `it's $(echo expanded) \`echo expanded\`` });
  const command = asCurl({ ...example('Order.create'), json }).replace('curl', String.raw`printf '%s\n'`);
  expect(execFileSync('sh', ['-c', command], { encoding: 'utf8' }).trimEnd().split('\n').at(-1)).toBe(json);
});
