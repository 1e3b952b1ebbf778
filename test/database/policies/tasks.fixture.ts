import fc from 'fast-check';
import { Problem } from '#problem';
import { compileSchema, modelNamed } from '#schema';
import { fenceName, qualifyRoutine } from '#system-tables';
import { scratchStore } from '../../support/index.ts';
import { buildTables } from '../tables.fixture.ts';
import { PEOPLE } from './evaluator/cases.ts';
import type { Case, Policy, Rule } from './evaluator/verdicts.ts';

const written = (mark: string, rules: readonly Rule[], between: string) =>
  rules.map(({ effect, action, condition }) => `${mark}${effect}("${action}", ${condition.text})`).join(between);

const source = ({ rules, sizeRules, permissions }: Policy) => `
auth Principal {
  level Int?
  team  String?
  teams String[]
}
model Person {
  id      String @id
  watched Task[]
  @@allow("read", true)
}
model Task {
  id       Int      @id
  owner    String?
  size     Int?     ${written('@', sizeRules, ' ')}
  done     Boolean?
  parentId Int?
  parent   Task?    @relation("tree", fields: [parentId], references: [id])
  children Task[]   @relation("tree")
  watchers Person[]
  @@soft_delete
  ${permissions ? '@@permissions' : ''}
  ${written('@@', rules, '\n')}
}`;

export const store = await scratchStore();
const { database, namespace } = store;
const [TASKS, WATCHERS] = [`${namespace}."Task"`, `${namespace}."_PersonToTask"`];
await buildTables(store, compileSchema(source({ rules: [], sizeRules: [], permissions: false })));
await database.query({ text: `INSERT INTO ${namespace}."Person" SELECT unnest($1::text[])`, values: [PEOPLE] });

/** Stores the tasks, and compiles the policy. */
export async function arrange({ policy, tasks }: Case) {
  const schema = compileSchema(source(policy));
  await database.query({
    text: `DELETE FROM ${TASKS};
      CREATE OR REPLACE FUNCTION ${qualifyRoutine(namespace, fenceName(schema.hash))}() RETURNS boolean IMMUTABLE RETURN true`,
  });
  await database.query({
    text: `WITH tasks AS (INSERT INTO ${TASKS} SELECT * FROM json_populate_recordset(NULL::${TASKS}, $1))
           INSERT INTO ${WATCHERS} ("A", "B")
           SELECT unnest(watchers), id FROM json_to_recordset($1) AS task (id integer, watchers text[])`,
    values: [JSON.stringify(tasks.map((task) => ({ ...task, deletedAt: task.deleted ? '2026-01-01' : null })))],
  });
  return { schema, model: modelNamed(schema, 'Task') };
}

export function storedTasks() {
  return database.query({
    text: `SELECT id, owner, size, done, "parentId", "deletedAt" IS NOT NULL AS deleted,
                  ARRAY(SELECT "A" FROM ${WATCHERS} WHERE "B" = id ORDER BY "A") AS watchers
             FROM ${TASKS} ORDER BY id`,
  });
}

/** What `work` gives, or the code of its refusal. */
export async function orCode(work: () => unknown) {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Problem) return error.code;
    throw error;
  }
}

/** A longer search: `FUZZ_SEED=7 FUZZ_RUNS=1000 npm test -- test/database/policies --testTimeout 3600000`. */
export function holds<Values>(property: fc.IAsyncProperty<Values>, runs: number) {
  const { FUZZ_SEED = 1, FUZZ_RUNS = runs } = process.env;
  return fc.assert(property, { seed: Number(FUZZ_SEED), numRuns: Number(FUZZ_RUNS), endOnFailure: true });
}
