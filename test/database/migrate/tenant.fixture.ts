import { deploy, detectDrift, readCatalogue, rollback } from '#migrate';
import { compileSchema } from '#schema';
import { quoteName } from '#sql';
import { scratchStore, testConnections } from '../../support/index.ts';

export const ANY_RISK = ['slow', 'breaking', 'destructive'] as const;

/** Both ways to apply a plan: all in the switch, as for small tables, and online, as for large ones. */
export const PACES = [
  ['in the switch', {}],
  ['online', { smallTableRows: -1, batchPages: 1 }],
] as const;

/** A namespace to deploy to. In `sql`, tables need no namespace. */
export async function scratchTenant(source?: string, pace = {}) {
  const store = await scratchStore();
  const { namespace, url } = store;
  const schemas = new Map();
  const published: number[] = [];
  const compile = (text: string) => {
    const schema = compileSchema(text);
    if (!schemas.has(schema.hash)) schemas.set(schema.hash, schema);
    return schemas.get(schema.hash);
  };
  const withTarget = (work, overrides = {}) =>
    testConnections().session(url, (database) =>
      work({
        database,
        namespace,
        pace,
        schemaOf: async (hash) => schemas.get(hash),
        publish: async (version) => void published.push(version),
        ...overrides,
      }),
    );
  const sql = (text: string) =>
    store.database.query<Record<string, unknown>>({
      text: `SET LOCAL search_path = ${quoteName(namespace)}; SET LOCAL timezone = 'UTC'; ${text}`,
    });
  const tenant = {
    ...store,
    published,
    compile,
    withTarget,
    sql,
    deploy: (text: string, options = {}, overrides = {}) =>
      withTarget((target) => deploy(target, compile(text), { allow: ANY_RISK, ...options }), overrides),
    rollback: (version: number, options = {}) =>
      withTarget((target) => rollback(target, version, { allow: ANY_RISK, ...options })),
    drift: async () => (await withTarget(detectDrift)).differences,
    catalogue: () => readCatalogue(store.database, namespace),
    /** One expression for each row of a table, in the order of `id`. */
    values: async (table: string, expression: string) =>
      (await sql(`SELECT ${expression} AS value FROM ${quoteName(table)} ORDER BY id`)).map(({ value }) => value),
  };
  if (source !== undefined) await tenant.deploy(source);
  return tenant;
}

export function item(fields = '', rest = '') {
  return `model Item {\n  id Int @id @default(autoincrement())\n  ${fields}\n}\n${rest}`;
}
