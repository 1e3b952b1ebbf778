import { conversionOf, type Conversion, type ValuePairs } from '../convert/conversion.ts';
import { fieldsOfIndex, type Column, type ForeignKey, type Layout, type Table } from '../layout/layout.ts';
import { fillOf, type Fill } from './fill.ts';
import type { Matching } from './matching.ts';

export interface ColumnChange {
  readonly before?: Column;
  readonly after: Column;
  readonly values: ValuePairs;
  readonly conversion?: Conversion;
  /** Present when the column is worked out row by row. It then replaces the old column, if there is one. */
  readonly fill?: Fill;
}

export interface TableChange {
  readonly before?: Table;
  readonly after: Table;
  readonly columns: readonly ColumnChange[];
  readonly dropped: readonly Column[];
}

/** A table that is there before and after. */
export interface Alteration extends TableChange {
  readonly before: Table;
}

export interface Changes {
  readonly before: Layout;
  readonly tables: readonly TableChange[];
  readonly dropped: readonly Table[];
}

export function changesOf(before: Layout, after: Layout, matching: Matching): Changes {
  const pairs = matching.tables();
  const kept = new Set(pairs.values());
  return {
    before,
    tables: after.map((table) => tableChange(pairs.get(table), table, matching)),
    dropped: before.filter((table) => !kept.has(table)),
  };
}

export function isAlteration(change: TableChange): change is Alteration {
  return change.before !== undefined;
}

/** Whether other fields than before identify its records. */
export function isRekeyed(table: Alteration): boolean {
  const formerKey = table.after.identifiedBy.map((field) => columnChange(table, field).before?.key);
  return !table.after.joins && formerKey.join() !== table.before.identifiedBy.join();
}

/** Whether the deploy makes a new column for the field. */
export function isBuilt({ before, fill }: ColumnChange): boolean {
  return !before || fill !== undefined;
}

export function columnChange({ columns }: TableChange, field: string): ColumnChange {
  const found = columns.find(({ after }) => after.key === field);
  if (!found) throw new Error(`The layout has no field ${field}`);
  return found;
}

/** A foreign key over a new column that is null in every row refers to nothing. */
export function isVacant(table: TableChange, { fields }: ForeignKey): boolean {
  return fields.some((field) => {
    const { before, after, fill } = columnChange(table, field);
    return !before && !fill && !after.initial;
  });
}

/** The columns that the deploy makes, each after those that its values are worked out from. */
export function builtInOrder(table: TableChange): ColumnChange[] {
  const seen = new Set<ColumnChange>();
  const visit = (column: ColumnChange): ColumnChange[] => {
    if (seen.has(column) || !isBuilt(column)) return [];
    seen.add(column);
    return [...(column.fill?.reads ?? []).flatMap((field) => visit(columnChange(table, field))), column];
  };
  return table.columns.flatMap(visit);
}

function tableChange(before: Table | undefined, after: Table, matching: Matching): TableChange {
  if (!before)
    return { after, columns: after.columns.map((column) => ({ after: column, values: new Map() })), dropped: [] };
  const pairs = matching.columns(before, after);
  const kept = new Set(pairs.values());
  const columns = after.columns.map((column): ColumnChange => {
    const old = pairs.get(column);
    if (!old) return { after: column, values: new Map(), fill: fillOf(after, column) };
    const values = matching.values(old, column);
    const conversion = conversionOf(old, column, values);
    const rescans = isInExpression(before, old) || isInExpression(after, column) || (old.nullable && !column.nullable);
    // Even a free change of type checks constraints and builds expression indexes again, and holds its lock meanwhile.
    const inPlace = conversion.fidelity === 'free' && (old.type === column.type || !rescans);
    return {
      before: old,
      after: column,
      values,
      conversion,
      fill: fillOf(after, column, { old, conversion, inPlace }),
    };
  });
  return { before, after, columns, dropped: before.columns.filter((column) => !kept.has(column)) };
}

function isInExpression({ checks, indexes }: Table, { key, values }: Column): boolean {
  return (
    values !== undefined ||
    checks.some(({ condition }) => condition.fields.includes(key)) ||
    indexes.some(
      (index) => (index.where || index.folded || index.kind === 'search') && fieldsOfIndex(index).includes(key),
    )
  );
}
