import { isUnique, withKey, type ForeignKey, type Table, type TableIndex } from '../layout/layout.ts';
import { addCheck } from '../steps/add-check.ts';
import { addField } from '../steps/add-field.ts';
import { addIndex } from '../steps/add-index.ts';
import { addRelation } from '../steps/add-relation.ts';
import { backfill } from '../steps/backfill.ts';
import { convertField } from '../steps/convert-field.ts';
import { createModel } from '../steps/create-model.ts';
import { dropCheck } from '../steps/drop-check.ts';
import { dropField } from '../steps/drop-field.ts';
import { dropIndex } from '../steps/drop-index.ts';
import { dropModel } from '../steps/drop-model.ts';
import { dropRelation } from '../steps/drop-relation.ts';
import { relaxField } from '../steps/relax-field.ts';
import { renameConstraint, renameIndex } from '../steps/rename-constraint.ts';
import { renameField } from '../steps/rename-field.ts';
import { renameModel } from '../steps/rename-model.ts';
import { requireField } from '../steps/require-field.ts';
import { setDefault } from '../steps/set-default.ts';
import { setEnumValues } from '../steps/set-enum-values.ts';
import type { Step } from '../steps/step.ts';
import { isAlteration, isRekeyed, type Alteration, type Changes, type TableChange } from './changes.ts';

type Marks = (field: string) => string;

interface Difference<Part> {
  readonly added: Part[];
  readonly dropped: Part[];
  readonly renamed: [from: string, to: string][];
}

/** Every foreign key asks about its target's indexes. */
const indexDifferences = new WeakMap<Alteration, Difference<TableIndex>>();

export function stepsOf(changes: Changes): Step[] {
  return [
    ...changes.tables.flatMap((table) => (isAlteration(table) ? alter(changes, table) : [createModel(table.after)])),
    ...changes.dropped.map(dropModel),
    ...relationSteps(changes),
  ];
}

function alter({ before: layout }: Changes, table: Alteration): Step[] {
  const { before, after } = table;
  const indexes = indexDifference(table);
  const [was, is] = marksOf(table);
  const checks = differenceOf(
    before.checks,
    after.checks,
    ({ condition }) => condition.sql(was),
    ({ condition }) => condition.sql(is),
  );
  const rekeyed = isRekeyed(table);
  return [
    ...renameModel(layout, table),
    ...table.columns.flatMap((column) => [
      ...renameField(table, column),
      ...addField(table, column),
      ...convertField(table, column),
      ...requireField(table, column),
      ...setDefault(layout, table, column),
      ...relaxField(table, column),
      ...setEnumValues(table, column),
    ]),
    ...table.dropped.map((column) => dropField(table, column)),
    ...backfill(table),
    ...indexes.dropped.map((index) => dropIndex(before, index, rekeyed && covers(index, before.identifiedBy))),
    ...indexes.renamed.map(([from, to]) => renameIndex(layout, table, from, to)),
    ...indexes.added.map((index) => addIndex(table, index, rekeyed && covers(index, after.identifiedBy))),
    ...checks.dropped.map((check) => dropCheck(before, check)),
    ...checks.renamed.map(([from, to]) => renameConstraint(table, from, to)),
    ...checks.added.map((check) => addCheck(table, check)),
  ];
}

function relationSteps(changes: Changes): Step[] {
  const byOldKey = new Map(changes.tables.map((table) => [table.before?.key, table]));
  const byNewKey = new Map(changes.tables.map((table) => [table.after.key, table]));
  const unlink = (table: Table, key: ForeignKey): Step => dropRelation(table, key, withKey(changes.before, key.target));
  const link = (table: TableChange, key: ForeignKey): Step[] => {
    const target = byNewKey.get(key.target);
    return target ? [addRelation(changes, table, key, target)] : [];
  };
  const signature = (key: ForeignKey, own: Marks, target: TableChange, theirs: Marks): string =>
    JSON.stringify([key.fields.map(own), target.after.key, key.targetFields.map(theirs), key.onDelete, key.onUpdate]);

  const altered = changes.tables.flatMap((table) => {
    if (!isAlteration(table)) return table.after.foreignKeys.flatMap((key) => link(table, key));
    const [was, is] = marksOf(table);
    const { added, dropped, renamed } = differenceOf(
      table.before.foreignKeys,
      table.after.foreignKeys,
      (key) => {
        const target = byOldKey.get(key.target);
        // A foreign key depends on one unique index of its target, and cannot outlive it.
        const stands =
          target &&
          isAlteration(target) &&
          !indexDifference(target).dropped.some((index) => covers(index, key.targetFields));
        return stands ? signature(key, was, target, marksOf(target)[0]) : 'gone';
      },
      (key) => {
        const target = byNewKey.get(key.target);
        return target ? signature(key, is, target, marksOf(target)[1]) : 'new';
      },
    );
    return [
      ...dropped.map((key) => unlink(table.before, key)),
      ...renamed.map(([from, to]) => renameConstraint(table, from, to)),
      ...added.flatMap((key) => link(table, key)),
    ];
  });
  return [...changes.dropped.flatMap((table) => table.foreignKeys.map((key) => unlink(table, key))), ...altered];
}

function indexDifference(table: Alteration): Difference<TableIndex> {
  const known = indexDifferences.get(table);
  if (known) return known;
  const signature = (marks: Marks) => (index: TableIndex) =>
    JSON.stringify([index.kind, index.method, index.parts.sql(marks), index.where?.sql(marks), index.options]);
  const [was, is] = marksOf(table);
  const difference = differenceOf(table.before.indexes, table.after.indexes, signature(was), signature(is));
  indexDifferences.set(table, difference);
  return difference;
}

function covers(index: TableIndex, fields: readonly string[]): boolean {
  const own = index.parts.fields;
  if (index.where || index.folded) return false;
  return isUnique(index) && own.length === fields.length && own.every((field) => fields.includes(field));
}

/** Stand-ins for the old and the new fields' column names, equal only where the very same column lives on. */
function marksOf({ columns }: TableChange): [was: Marks, is: Marks] {
  const lasting = new Map(columns.filter(({ fill }) => !fill).map(({ before, after }) => [before?.key, after.key]));
  return [(field) => lasting.get(field) ?? `gone ${field}`, (field) => field];
}

function differenceOf<Part extends { readonly name: string }>(
  before: readonly Part[],
  after: readonly Part[],
  oldSignature: (part: Part) => string,
  newSignature: (part: Part) => string,
): Difference<Part> {
  const old = new Map(before.map((part) => [part, oldSignature(part)]));
  const now = new Map(after.map((part) => [part, newSignature(part)]));
  const renamed: [string, string][] = [];
  for (const sameName of [true, false]) {
    for (const [part, signature] of now) {
      const [match] = [...old].find(([each, its]) => its === signature && (each.name === part.name) === sameName) ?? [];
      if (!match) continue;
      if (!sameName) renamed.push([match.name, part.name]);
      old.delete(match);
      now.delete(part);
    }
  }
  return { added: [...now.keys()], dropped: [...old.keys()], renamed };
}
