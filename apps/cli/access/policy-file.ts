import { readFile } from 'node:fs/promises';
import { isNode, LineCounter, parseDocument } from 'yaml';
import { z } from 'zod';

export const BUILT_IN_PRINCIPALS = ['anonymous', 'service'];

const mapping = z.record(z.string(), z.unknown());
const idPart = z.union([z.string(), z.bigint()]).transform(String);

const policyCase = z.strictObject({
  name: z.string().optional(),
  as: z.string(),
  action: z.enum(['read', 'create', 'update', 'delete']),
  model: z.string(),
  id: z.union([idPart, z.array(idPart)]).optional(),
  data: mapping.optional(),
  expect: z.enum(['allow', 'deny']),
  hidden: z.array(z.string()).optional(),
});

// What is inside a role, a principal or a row is for the server to judge.
const policyFile = z
  .strictObject({
    schema: z.string(),
    roles: z.record(z.string(), mapping).default({}),
    principals: z.record(z.string(), mapping.nullable()).default({}),
    seed: z.record(z.string(), z.array(mapping)).default({}),
    cases: z.array(policyCase).min(1, 'needs at least one case'),
  })
  .superRefine(({ principals, cases }, context) => {
    const refuse = (message: string, ...path: (string | number)[]): void =>
      context.addIssue({ code: 'custom', path, message });
    for (const name of BUILT_IN_PRINCIPALS)
      if (Object.hasOwn(principals, name)) refuse('is built in', 'principals', name);
    const names = [...BUILT_IN_PRINCIPALS, ...Object.keys(principals)];
    for (const [index, { as, action, hidden }] of cases.entries()) {
      if (!names.includes(as)) refuse(`must be one of ${names.join(', ')}`, 'cases', index, 'as');
      if (hidden && action !== 'read') refuse('is only for a read', 'cases', index, 'hidden');
    }
  });

export type PolicyCase = z.output<typeof policyCase> & { readonly line: number };
export type PolicyFile = Omit<z.output<typeof policyFile>, 'cases'> & { readonly cases: readonly PolicyCase[] };

/** Throws with the line of everything that is wrong. Whole numbers are bigints, so that ids keep every digit. */
export async function readPolicyFile(path: string): Promise<PolicyFile> {
  const lineCounter = new LineCounter();
  const document = parseDocument(await readFile(path, 'utf8'), { lineCounter, intAsBigInt: true, merge: true });
  const [fault] = document.errors;
  if (fault) throw new Error(`${path}: ${fault.message}`);

  const lineOf = (keys: readonly PropertyKey[]): number => {
    const node = document.getIn(keys, true);
    if (isNode(node) && node.range) return lineCounter.linePos(node.range[0]).line;
    return keys.length === 0 ? 1 : lineOf(keys.slice(0, -1));
  };
  const { data, error } = policyFile.safeParse(document.toJS());
  if (error) {
    const faults = error.issues.map(
      ({ path: keys, message }) => `  ${path}:${lineOf(keys)}: ${keys.join('.')}: ${message}`,
    );
    throw new Error([`${path} is not a valid policy test.`, ...faults].join('\n'));
  }
  return { ...data, cases: data.cases.map((each, index) => ({ ...each, line: lineOf(['cases', index]) })) };
}
