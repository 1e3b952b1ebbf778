import type { Vocabulary } from '../expressions/scope.ts';
import type { Report } from '../report.ts';
import type { Job, Procedure } from '../routine.ts';
import type { Model, Schema } from '../schema.ts';
import { attachDocs } from '../syntax/docs.ts';
import type { Document } from '../syntax/parse.ts';
import { isRoutine } from '../syntax/tree.ts';
import { isScalar } from './column-types.ts';
import { Namespace } from './database-names.ts';
import { declarationsOf, declare } from './declarations.ts';
import type { ModelScope } from './draft.ts';
import { checkEnum, countEnumUses } from './enums.ts';
import { countFileFields } from './files.ts';
import { nameIndexes } from './indexes.ts';
import { checkJob } from './jobs.ts';
import { checkClaims, checkShapes } from './members.ts';
import { completeModel, draftModels } from './models.ts';
import { addFileIndexes, addPolicyIndexes, addRelationIndexes } from './implied-indexes.ts';
import { checkProcedure } from './procedures.ts';
import { checkRelations } from './relations.ts';
import { checkRoles } from './roles.ts';
import { assignAddresses } from './routes.ts';
import { distinctRoutines } from './routines.ts';

/** Runs every stage, whatever the earlier ones found. The result means something only when the report has no error. */
export function checkDocument(document: Document, report: Report): Omit<Schema, 'hash'> {
  const source = declare(document.blocks, attachDocs(document, report), report);
  for (const [name, { block }] of source.types) {
    if (isScalar(name))
      report.error(block.name.span, 'invalid_name', `${name} is a built-in type. Choose another name.`);
  }
  const enums = new Map(
    declarationsOf(source, 'enum').map((found) => [found.block.name.text, checkEnum(found, source)]),
  );
  const claims = checkClaims(source);
  const shapes = checkShapes({ ...source, enums });
  const scope: ModelScope = { ...source, enums, claims, shapes, tables: new Namespace(report) };
  const drafts = draftModels(scope);
  const joinTables = checkRelations(drafts, scope);

  const addresses = assignAddresses([...drafts.values()], report);
  const stems = new Set([...addresses.values()].map(({ permission }) => permission));
  const roles = checkRoles(source, stems);
  const vocabulary: Vocabulary = { models: drafts, enums, claims, roles, stems };

  const completed = [...addresses].map(
    ([draft, address]) => [draft, completeModel(draft, address, vocabulary, scope)] as const,
  );
  for (const [draft, { rules }] of completed) addPolicyIndexes(draft, rules, drafts);
  for (const draft of drafts.values()) addRelationIndexes(draft);
  for (const draft of drafts.values()) addFileIndexes(draft);
  countFileFields(drafts.values(), report);
  countEnumUses(drafts.values(), enums, report);
  const models = new Map<string, Model>();
  for (const [draft, model] of completed) models.set(draft.name, { ...model, indexes: nameIndexes(draft, scope) });

  const procedures = new Map<string, Procedure>();
  const jobs = new Map<string, Job>();
  for (const node of distinctRoutines(document.blocks.filter(isRoutine), report)) {
    if (node.keyword.text === 'job') jobs.set(node.name.text, checkJob(node, { ...vocabulary, models }, scope));
    else procedures.set(node.name.text, checkProcedure(node, vocabulary, scope));
  }
  return { models, enums, shapes, claims, roles, joinTables, procedures, jobs };
}
