import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { FUNCTIONS_SIZE } from '#functions';
import { journalOf, keptName, layoutOf, listArtifacts, physicalLayout, readHead, type StoredColumn } from '#migrate';
import { enforce, Problem } from '#problem';
import { checkSchema, EMPTY_SCHEMA, type Schema } from '#schema';
import type { Vault } from '#secrets';
import { patchSettings } from '#settings';
import { qualify, type Store } from '#sql';
import { ARTIFACTS_TABLE, STATE_TABLE } from '#system-tables';
import { ARCHIVE_HISTORY, ARCHIVE_SOURCES } from '../limits.ts';
import { invalidArchive, refuseNewer, TABLE_GROUPS, type Manifest } from './manifest.ts';

// A tenant's history is data here, and becomes SQL in a later rollback. So a stranger's must hold nothing that a deploy
// of its schemas would not have put there.

const ARTIFACT_ID = /^\d{1,10}-[0-9a-f]{12}$/;
const KEPT_SEQUENCE = /^_terrace_kept_\d{1,10}_[0-9a-f]{12}$/;

const word = z.string().regex(/^[^\0]{1,300}$/);
const named = z.strictObject({ id: word.optional(), key: word, name: word, renamedFrom: word.optional() });
const column = named.extend({
  type: word,
  label: word,
  nullable: z.boolean(),
  values: z.array(named).optional(),
  default: z.string().optional(),
  sequence: z.string().regex(KEPT_SEQUENCE).optional(),
});
const content = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('model'),
    table: named.extend({ identifiedBy: z.array(word), columns: z.array(column).min(1) }),
  }),
  z.strictObject({ kind: z.literal('field'), column }),
  z.strictObject({ kind: z.literal('values'), column, became: column }),
]);

export async function vetManifest(manifest: Manifest, vault: Vault, trusted: boolean): Promise<void> {
  const { tables, sources, record } = manifest;
  refuseNewer(manifest);
  const places = tables.map(({ group }) => TABLE_GROUPS.indexOf(group));
  const isOrdered = places.every((place, at) => place >= (places[at - 1] ?? 0));
  if (!isOrdered || new Set(tables.map(({ group, name }) => `${group} ${name}`)).size < tables.length) {
    throw invalidArchive('The archive lists a table twice, or out of order.');
  }
  // The registry takes these after the tables have committed, when it is too late to refuse.
  const { signingKeys: _, ...settings } = record.settings;
  try {
    patchSettings(vault, manifest.tenantId, {}, settings);
  } catch (cause) {
    if (!(cause instanceof Problem)) throw cause;
    throw invalidArchive(`The archive's settings are not valid (${cause.message}).`, cause);
  }
  if (trusted) return;
  enforce(ARCHIVE_SOURCES, sources.length);
  for (const { hash, source, functions } of sources) {
    enforce(FUNCTIONS_SIZE, Buffer.byteLength(functions ?? ''));
    // Tenants share sources by their hash, so a false one would change another tenant's schema.
    if (checkSchema(source, functions ?? undefined).schema?.hash !== hash) {
      throw invalidArchive(
        `The archive's schema ${hash.slice(0, 12)} is not valid, or is not the one that it claims to be.`,
      );
    }
    await setImmediate();
  }
}

export async function vetHistory(
  store: Store,
  { sources, version }: Manifest,
  schemaOf: (hash: string) => Promise<Schema>,
): Promise<void> {
  const { database, namespace } = store;
  const [journal, state] = [journalOf(namespace), qualify(namespace, STATE_TABLE)];
  // Only the operator may write a data step, and a rollback would run its reverse.
  await database.query({ text: `UPDATE ${journal} SET data = NULL WHERE data IS NOT NULL` });
  const [found] = await database.query<{ bytes: number; isWhole: boolean }>({
    text: `SELECT ((SELECT coalesce(sum(octet_length(entry::text)), 0) FROM ${journal} entry) +
                   (SELECT coalesce(sum(octet_length(kept::text)), 0) FROM ${qualify(namespace, ARTIFACTS_TABLE)} kept)
                  )::float8 AS bytes,
                  (SELECT count(*) = 1 AND bool_and(version = $2) FROM ${state})
                  AND (SELECT schema_hash FROM ${state} LIMIT 1) IS NOT DISTINCT FROM
                      (SELECT max(schema_hash) FROM ${journal} WHERE status = 'succeeded' AND version = $2)
                  AND (SELECT count(*) = $2 AND count(DISTINCT version) FILTER (WHERE version BETWEEN 1 AND $2) = $2
                         FROM ${journal} WHERE status = 'succeeded')
                  AND NOT EXISTS (SELECT FROM ${journal}
                                   WHERE schema_hash <> ALL ($1) OR previous_hash <> ALL ($1)) AS "isWhole"`,
    values: [sources.map(({ hash }) => hash), version],
  });
  enforce(ARCHIVE_HISTORY, found?.bytes ?? 0);
  if (!found?.isWhole) throw invalidArchive("The archive's deployments do not agree with its version and its schemas.");
  await vetArtifacts(store, sources, schemaOf);
}

async function vetArtifacts(
  store: Store,
  sources: Manifest['sources'],
  schemaOf: (hash: string) => Promise<Schema>,
): Promise<void> {
  const artifacts = await listArtifacts(store);
  if (artifacts.length === 0) return;
  const known = new Set<string>();
  for (const { hash } of sources) {
    for (const each of layoutOf(await schemaOf(hash)).flatMap(({ columns }) => columns)) {
      for (const fact of [...factsOf(each), ...factsOf({ ...each, default: undefined }), nameOf(each)]) known.add(fact);
    }
  }
  const refusal = (id: string): Error =>
    invalidArchive(
      `The archive's artifact ${JSON.stringify(id.slice(0, 40))} is not one that its schemas could have left.`,
    );
  for (const { id, content: stored } of artifacts) {
    const parsed = content.safeParse(stored).data;
    if (!parsed || !ARTIFACT_ID.test(id)) throw refusal(id);
    const facts =
      parsed.kind === 'model'
        ? parsed.table.columns.flatMap((each) => [...factsOf(each), nameOf(each)])
        : [...factsOf(parsed.column), ...(parsed.kind === 'values' ? factsOf(parsed.became) : [])];
    const { name } = parsed.kind === 'model' ? parsed.table : parsed.column;
    const hasKey =
      parsed.kind !== 'model' ||
      parsed.table.identifiedBy.every((field) => parsed.table.columns.some(({ key }) => key === field));
    if (name !== keptName(id) || !hasKey || !facts.every((fact) => known.has(fact))) throw refusal(id);
  }
  const { schemaHash, lineage } = await readHead(store);
  const layout = physicalLayout(schemaHash === null ? EMPTY_SCHEMA : await schemaOf(schemaHash), lineage, artifacts);
  const homeless = artifacts.find(({ tableId }) => layout.filter(({ id }) => id === tableId).length !== 1);
  if (homeless) throw refusal(homeless.id);
}

/** The parts of a column that are SQL, or that go into it. */
function factsOf({ type, default: value, values = [] }: StoredColumn): string[] {
  return [JSON.stringify(['type', type, value]), ...values.map(({ name }) => JSON.stringify(['value', name]))];
}

function nameOf({ name }: StoredColumn): string {
  return JSON.stringify(['name', name]);
}
