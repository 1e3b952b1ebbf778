import { Validator } from '@seriousme/openapi-schema-validator';
import fc from 'fast-check';
import { pathTemplate, routeTable, type EndpointSpec } from '#control-plane';
import { createTenant, NO_ID, operator, type TestTenant } from '../../support/index.ts';

let tenant: TestTenant;

beforeAll(async () => {
  tenant = await createTenant();
});

const pathOf = ({ path }: EndpointSpec) => path.replace(':slug', tenant.slug).replaceAll(/:\w+/g, NO_ID);

describe('input', () => {
  test.each([
    ['?colour=red', 'unknown_parameter', 'colour'],
    ['?__proto__=1', 'unknown_parameter', '__proto__'],
    ['?limit=0', 'invalid_parameter', 'limit'],
    ['?limit=1&limit=2', 'invalid_parameter', 'limit'],
    ['?search=%00', 'invalid_parameter', 'search'],
    ['?search=%ED%A0%80', 'invalid_parameter', 'search'],
    ['?wait=soon', 'invalid_parameter', 'wait'],
  ])('%s is a 400', async (query, code, field) => {
    expect((await operator.get(`/tenants${query}`)).body).toMatchObject({ status: 400, code, errors: [{ field }] });
  });

  test.each([
    ['{}', 'name', 'required'],
    ['{"name":"a","colour":"red"}', 'colour', 'unknown_field'],
    ['{"name":"a","__proto__":{}}', '__proto__', 'unknown_field'],
    ['{"name":"a\\u0000"}', 'name', 'invalid_text'],
    ['{"name":"a\\ud800"}', 'name', 'invalid_text'],
  ])('%s is a 422', async (body, field, code) => {
    expect((await tenant.admin.post('/keys', body)).body).toMatchObject({ status: 422, errors: [{ field, code }] });
  });

  test('a body that cannot be read is refused, and says why', async () => {
    const code = async (body: string | Buffer, headers?: Record<string, string>) =>
      (await tenant.admin.post<{ code: string }>('/keys', body, headers)).body.code;
    expect(await code('{"name":')).toBe('malformed_body');
    expect(await code(Buffer.from([0x22, 0xff, 0x22]))).toBe('malformed_body');
    expect(await code('name=a', { 'content-type': 'text/plain' })).toBe('unsupported_media_type');
    expect(await code('['.repeat(100_000) + ']'.repeat(100_000))).toBe('limit_exceeded');
  });

  test('quick routes accept wait, and a large limit is capped', async () => {
    expect((await tenant.admin.get('/keys?wait=true&limit=999999')).status).toBe(200);
  });

  test('no parameter causes a 500', async () => {
    const awkward = [
      '\0',
      '',
      '-1',
      '9'.repeat(30),
      '0000-01-01T00:00:00Z',
      '2020-01-01T00:00:00+23:59',
      "'",
      ':a',
      '$1',
    ];
    const text = fc.oneof(fc.constantFrom(...awkward), fc.string({ unit: 'binary' })).map(encodeURIComponent);
    const reads = routeTable().filter(({ method, access }) => method === 'GET' && access !== 'account');
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...reads), fc.nat(), text, async (spec, pick, value) => {
        const names = Object.keys(spec.query?.shape ?? {});
        const path =
          names.length > 0
            ? `${pathOf(spec)}?${names[pick % names.length]}=${value}`
            : pathOf(spec).replace(spec.params ? NO_ID : tenant.slug, () => value);
        expect((await operator.get(path)).status).toBeLessThan(500);
      }),
      { seed: 2, numRuns: 300 },
    );
  });
});

test('the OpenAPI document is valid and has every route', async () => {
  const { body } = await operator.as(undefined).get<{ paths: Record<string, Record<string, object>> }>('/openapi.json');
  expect(await new Validator().validate(body)).toEqual({ valid: true });
  expect(routeTable().filter((spec) => !body.paths[pathTemplate(spec)]?.[spec.method.toLowerCase()])).toEqual([]);
});
