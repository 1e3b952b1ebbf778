import { dirname, resolve } from 'node:path';
import { stringify } from 'lossless-json';
import type { Explanation } from '#query';
import { compileSchema } from '#schema';
import type { Tenant } from '../commands/tenant.ts';
import { withFunctions } from '../functions/index.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath, type ControlPlane } from '../remote/control-plane.ts';
import { exchange } from '../remote/exchange.ts';
import { readSchemaFiles } from '../schema/index.ts';
import { Refusal } from '../terminal/failure.ts';
import { print, type OutputOptions } from '../terminal/output.ts';
import { explanationText, indented, readExplanation } from './explanation-text.ts';
import { BUILT_IN_PRINCIPALS, readPolicyFile, type PolicyCase, type PolicyFile } from './policy-file.ts';
import { withThrowawayTenant } from './throwaway-tenant.ts';

interface Outcome {
  readonly name: string;
  readonly line: number;
  readonly passed: boolean;
  readonly failure?: string;
  readonly explanation?: Explanation;
}

/** Cases are judged by explain, which changes nothing, so each sees the seed and none sees another. */
export async function runPolicyTest(path: string, options: OutputOptions): Promise<void> {
  const file = await readPolicyFile(path);
  const schemaPath = resolve(dirname(path), file.schema);
  const { source, functions } = await withFunctions(await readSchemaFiles(schemaPath), schemaPath);
  const seeds = seedsOf(file, source);
  const control = connect();

  const cases = await withThrowawayTenant(control, async (tenant, stop) => {
    const post = <Body>(what: string, body: object): Promise<{ body: Body }> =>
      control.call<Body>('POST', tenantPath(tenant.slug, what), { body, doing: `Setting up ${what}` });
    await post('deployments', { source, functions: functions?.source });
    for (const [name, role] of Object.entries(file.roles))
      await post('roles', { ...role, name }).catch(failedAt(`roles.${name}`));
    const { key } = (await post<{ key: string }>('keys', { name: 'seed' })).body;
    for (const { model, route, rows } of seeds) {
      stop.throwIfAborted();
      const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' };
      const url = new URL(`${tenant.url}/api/${route}`);
      await exchange(url, { method: 'POST', headers }, stringify(rows)).catch(failedAt(`seed.${model}`));
    }
    const outcomes: Outcome[] = [];
    for (const each of file.cases) {
      stop.throwIfAborted();
      outcomes.push(await judge(control, tenant, file, each));
    }
    return outcomes;
  });

  const failed = cases.filter(({ passed }) => !passed).length;
  const summary = { passed: cases.length - failed, failed };
  const lines = [
    ...cases.flatMap((outcome) => outcomeLines(path, outcome)),
    '',
    `${summary.passed} passed, ${failed} failed`,
  ];
  print(options, stringify({ ...summary, cases }) ?? '', lines.join('\n'));
  if (failed > 0) process.exitCode = 1;
}

function seedsOf({ seed }: PolicyFile, source: string): { model: string; route: string; rows: object[] }[] {
  const { models } = compileSchema(source);
  return Object.entries(seed).map(([model, rows]) => {
    const route = models.get(model)?.route;
    if (route === undefined) throw new Error(`seed.${model}: the schema has no such model.`);
    return { model, route, rows };
  });
}

function failedAt(place: string): (cause: unknown) => never {
  return (cause) => {
    throw new Error(`${place} was refused.`, { cause });
  };
}

async function judge(
  control: ControlPlane,
  { slug }: Tenant,
  { principals }: PolicyFile,
  each: PolicyCase,
): Promise<Outcome> {
  const { as, action, model, id, data, line } = each;
  const { name = [as, each.expect === 'allow' ? 'may' : 'may not', action, model, id ?? []].flat().join(' ') } = each;
  const principal = BUILT_IN_PRINCIPALS.includes(as) ? { kind: as } : { id: as, ...principals[as], kind: 'user' };
  try {
    const { text } = await control.call('POST', tenantPath(slug, 'explain'), {
      body: { principal, action, model, id, data },
    });
    const explanation = readExplanation(text);
    const failure = failureOf(each, explanation);
    return failure ? { name, line, passed: false, failure, explanation } : { name, line, passed: true };
  } catch (error) {
    // A case with a slip in it, such as an id that was never seeded, must not pass as a denial.
    if (!(error instanceof Refusal) || (error.problem.status ?? 500) >= 500) throw error;
    return { name, line, passed: false, failure: `The case cannot be judged: ${error.message}` };
  }
}

function failureOf({ expect, hidden }: PolicyCase, { allowed, hiddenFields }: Explanation): string | undefined {
  if (allowed !== (expect === 'allow')) return `Expected ${expect}.`;
  const listed = (fields: readonly string[]): string => `[${fields.toSorted().join(', ')}]`;
  if (!hidden || listed(hidden) === listed(hiddenFields)) return undefined;
  return `Expected the hidden fields ${listed(hidden)}, and they are ${listed(hiddenFields)}.`;
}

function outcomeLines(path: string, { name, line, failure, explanation }: Outcome): string[] {
  if (failure === undefined) return [`ok    ${name}`];
  const why = [failure, ...(explanation ? [explanationText(explanation)] : [])].join('\n').split('\n');
  return [`FAIL  ${name} (${path}:${line})`, ...indented(indented(indented(why))), ''];
}
