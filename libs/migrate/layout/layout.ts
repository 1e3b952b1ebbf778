/** A part of a schema that has one name for people and another in the database. */
export interface Named {
  /** As the schema spells it. */
  readonly key: string;
  /** As the database spells it. */
  readonly name: string;
  readonly renamedFrom?: string;
  /** Lasts through renames. A part has it once a tenant's lineage has been applied. */
  readonly id?: string;
}

/** SQL over one row. It is a function of the column names, because those differ while a deploy is under way. */
export interface RowSql {
  readonly fields: readonly string[];
  readonly sql: (columnOf: (field: string) => string) => string;
}

/** What a column holds. Artifacts store this, so it is plain data. */
export interface StoredColumn extends Named {
  readonly type: string;
  /** The type as the schema spells it, such as `Int` or `Status[]`. */
  readonly label: string;
  readonly nullable: boolean;
  /** An enum's values. */
  readonly values?: readonly Named[];
  readonly default?: string;
  /** The sequence of an identity column. */
  readonly sequence?: string;
}

export interface Column extends StoredColumn {
  /** What the rows that are already there get when the column is added. A `varying` value differs from row to row. */
  readonly initial?: { readonly sql: string; readonly varying: boolean };
  readonly backfill?: RowSql;
  /** The artifact that a rollback brings this column back from. */
  readonly artifact?: string;
  /** What the column held before each conversion that a rollback undoes, the latest first. */
  readonly originals?: readonly Original[];
}

export interface Original {
  readonly artifact: string;
  readonly column: StoredColumn;
  readonly became: StoredColumn;
}

export interface TableIndex {
  readonly name: string;
  readonly kind: 'primary' | 'unique' | 'plain' | 'search';
  readonly method: string;
  /** What goes between the parentheses. */
  readonly parts: RowSql;
  readonly where?: RowSql;
  /** The fields that it holds in lower case. */
  readonly folded?: readonly string[];
  /** Its storage parameters. */
  readonly options?: string;
}

export interface TableCheck {
  readonly name: string;
  readonly condition: RowSql;
  /** The condition as the schema spells it. */
  readonly text: string;
}

export interface ForeignKey {
  readonly name: string;
  readonly relation: string;
  readonly fields: readonly string[];
  readonly target: string;
  readonly targetFields: readonly string[];
  readonly onDelete: string;
  readonly onUpdate: string;
}

export interface StoredTable extends Named {
  readonly columns: readonly StoredColumn[];
  /** The fields that identify a row. */
  readonly identifiedBy: readonly string[];
}

export interface JoinEnd {
  readonly model: string;
  readonly relation: string;
}

export interface Table extends StoredTable {
  readonly columns: readonly Column[];
  readonly indexes: readonly TableIndex[];
  readonly checks: readonly TableCheck[];
  readonly foreignKeys: readonly ForeignKey[];
  /** What columns A and B stand for, in the table of a many-to-many relation. */
  readonly joins?: readonly [JoinEnd, JoinEnd];
  /** The artifact that a rollback brings this table back from. */
  readonly artifact?: string;
}

/** The tables that a schema needs. */
export type Layout = readonly Table[];

export function withKey<Part extends Named>(parts: readonly Part[], key: string): Part {
  const found = parts.find((part) => part.key === key);
  if (!found) throw new Error(`The layout has no ${key}`);
  return found;
}

export function fieldsOfIndex({ parts, where }: TableIndex): string[] {
  return [...parts.fields, ...(where?.fields ?? [])];
}

export function isUnique({ kind }: TableIndex): boolean {
  return kind === 'primary' || kind === 'unique';
}

/** An enum or a `type` may be named File too, but is not stored as a uuid. */
export function holdsFiles({ label, type }: StoredColumn): boolean {
  return label.replace('[]', '') === 'File' && type.startsWith('uuid');
}

export function hasFiles(tables: readonly StoredTable[]): boolean {
  return tables.some(({ columns }) => columns.some(holdsFiles));
}
