import fc from 'fast-check';
import { FIELD_SAMPLES } from '../../database/values/field-types.fixture.ts';
import { createTenant, succeeded } from '../../support/index.ts';
import { Contract } from '../openapi/contract.fixture.ts';
import { randomHeaders, randomRequest, SOURCE } from './random-requests.fixture.ts';

// For a longer search: FUZZ_SEED=7 FUZZ_RUNS=20000 npm test -- random-requests
const seed = Number(process.env.FUZZ_SEED ?? 1);
const numRuns = Number(process.env.FUZZ_RUNS ?? 1000);

function seedRows(): object[] {
  return [1, 2, 3, 4, 5, 6].map((row) => ({
    ...Object.fromEntries(
      FIELD_SAMPLES.map(({ name, canonical }) => [
        name,
        JSON.parse(fc.sample(canonical, { seed: row, numRuns: 1 })[0]!),
      ]),
    ),
    smallInt: row,
    parts: [{ text: 'a' }],
    tags: [{}],
  }));
}

test(
  'random requests never cause a 500, and every answer is as the OpenAPI document says',
  async () => {
    const tenant = await createTenant({ schema: SOURCE });
    const user = await tenant.user();
    await succeeded(user.post('/api/sample', seedRows()));
    const contract = new Contract((await tenant.anonymous.get('/openapi.json')).text);
    const callers = fc.constantFrom(tenant.service, tenant.service, user, user, tenant.anonymous);

    const failures: object[] = [];
    const served = new Set<string>();
    for (const [request, headers, caller] of fc.sample(fc.tuple(randomRequest, randomHeaders, callers), {
      seed,
      numRuns,
    })) {
      const { method, path, body } = request;
      let response = await caller.request<{ nextCursor?: string }>(method, path, body, headers);
      if (response.body?.nextCursor) response = await caller.get(`${path}&cursor=${response.body.nextCursor}`);
      const faults = response.status >= 500 ? [response.text] : contract.responseFaults(method, path, response);
      if (faults.length > 0) failures.push({ ...request, headers, faults });
      if (response.status < 300) served.add(contract.operationAt(method, path)?.operationId.split('.').at(-1) ?? '');
    }

    expect(failures).toEqual([]);
    // A run in which everything was refused would prove nothing.
    const kinds = 'list get create replace update updateMany delete deleteMany link aggregate history batch'.split(' ');
    expect(kinds.filter((kind) => !served.has(kind))).toEqual([]);
  },
  numRuns * 240,
);
