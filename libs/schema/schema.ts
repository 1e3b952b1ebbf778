import type { Expression } from './expression.ts';
import type { Job, Procedure } from './routine.ts';

/**
 * A checked schema. It is a tree of read-only data in which parts refer to each other by name, and every such name
 * resolves. Mixins are expanded, ignored parts are gone, and every database name is final: at most 63 bytes long and
 * distinct within its scope.
 */
export interface Schema {
  /** SHA-256 of the source and of `functions`, in hex. A change to either is another schema. */
  readonly hash: string;
  /** The TypeScript module that exports the bodies of the procedures and jobs. */
  readonly functions?: string;
  readonly models: ReadonlyMap<string, Model>;
  readonly enums: ReadonlyMap<string, Enum>;
  readonly shapes: ReadonlyMap<string, Shape>;
  /** The claims of the `auth` block, without the built-in `id` and `email`. */
  readonly claims: ReadonlyMap<string, Member>;
  readonly roles: ReadonlyMap<string, Role>;
  readonly joinTables: readonly JoinTable[];
  readonly procedures: ReadonlyMap<string, Procedure>;
  readonly jobs: ReadonlyMap<string, Job>;
}

export type Scalar =
  | 'String'
  | 'Boolean'
  | 'Int'
  | 'BigInt'
  | 'Float'
  | 'Decimal'
  | 'DateTime'
  | 'Json'
  | 'Bytes'
  | 'File';

/** A `@db.*` attribute: `@db.VarChar(20)` is `{ name: 'VarChar', args: [20] }`. */
export interface NativeType {
  readonly name: string;
  readonly args: readonly number[];
}

export type FieldType =
  | { readonly kind: 'scalar'; readonly scalar: Scalar; readonly native?: NativeType }
  | { readonly kind: 'enum'; readonly name: string }
  | { readonly kind: 'shape'; readonly name: string };

/** A named, typed value: a model's scalar field, a member of a `type` block, or a claim. */
export interface Member {
  readonly name: string;
  readonly doc?: string;
  readonly type: FieldType;
  readonly list: boolean;
  readonly optional: boolean;
  readonly default?: Default;
  readonly transforms: readonly Transform[];
  readonly validators: readonly Validator[];
}

export interface ScalarField extends Member {
  readonly kind: 'scalar';
  readonly column: string;
  /** The column's type as PostgreSQL's `format_type` spells it, with `[]` for a list. Enums are stored as text. */
  readonly sqlType: string;
  readonly updatedAt: boolean;
  readonly readOnly: boolean;
  readonly writeOnly: boolean;
  readonly serverOnly: boolean;
  readonly pii: boolean;
  readonly sensitive: boolean;
  readonly rules: readonly Rule[];
  readonly renamedFrom?: string;
  readonly backfill?: Condition;
  /** Every File field has them, and no other. */
  readonly file?: FileRules;
}

/** What a file must be to be attached. */
export interface FileRules {
  /** In bytes. */
  readonly maxSize: number;
  /** Such as `application/pdf` and `image/*`. Any type, if absent. */
  readonly types?: readonly string[];
}

/** A literal as text: digits for numbers, RFC 3339 for times, JSON for Json, base64 for Bytes, an enum value's name. */
export type Literal = string | boolean;

export type IdFormat = 'uuid4' | 'uuid7' | 'cuid1' | 'cuid2' | 'ulid' | 'nanoid';

export type Default =
  | { readonly kind: 'literal'; readonly value: Literal | readonly Literal[] }
  | { readonly kind: 'now' }
  | { readonly kind: 'autoincrement'; readonly sequence: string }
  | { readonly kind: 'id'; readonly format: IdFormat; readonly length?: number }
  | { readonly kind: 'auth'; readonly claim: string }
  /** An allow-listed `dbgenerated`. The SQL is Terrace's own spelling, never the schema's text. */
  | { readonly kind: 'database'; readonly sql: string };

export type Transform =
  | { readonly kind: 'trim' }
  | { readonly kind: 'lower' }
  | { readonly kind: 'slug'; readonly from: string };

/** Numeric bounds are decimal text, so that no digit is lost. */
export type Validator = { readonly message?: string } & (
  | { readonly kind: 'length'; readonly min?: number; readonly max?: number }
  | { readonly kind: 'range'; readonly min?: string; readonly max?: string }
  | { readonly kind: 'multiple_of'; readonly factor: string }
  | { readonly kind: 'regex'; readonly pattern: string }
  | { readonly kind: 'starts_with' | 'ends_with' | 'contains'; readonly text: string }
  | { readonly kind: 'email' | 'uri' | 'iso4217' | 'non_blank' }
);

export type ReferentialAction = 'Cascade' | 'Restrict' | 'NoAction' | 'SetNull' | 'SetDefault';

/** How a relation's rows are found. `fields` are this model's and `targetFields` the other's, pair by pair. */
export type Link =
  | {
      /** This model holds the foreign key. */
      readonly kind: 'owner';
      readonly fields: readonly string[];
      readonly targetFields: readonly string[];
      readonly constraint: string;
      readonly onDelete: ReferentialAction;
      readonly onUpdate: ReferentialAction;
    }
  | { readonly kind: 'inverse'; readonly fields: readonly string[]; readonly targetFields: readonly string[] }
  | {
      /** An implicit many-to-many relation. `column` holds this model's key, `targetColumn` the other's. */
      readonly kind: 'join';
      readonly table: string;
      readonly column: 'A' | 'B';
      readonly targetColumn: 'A' | 'B';
    };

export type ForeignKey = Link & { readonly kind: 'owner' };

export interface RelationField {
  readonly kind: 'relation';
  readonly name: string;
  readonly doc?: string;
  readonly target: string;
  /** The field of the target that points back, when it has one. */
  readonly opposite?: string;
  readonly list: boolean;
  readonly optional: boolean;
  readonly link: Link;
}

export type Field = ScalarField | RelationField;

export interface JoinTable {
  readonly table: string;
  readonly a: JoinSide;
  readonly b: JoinSide;
  readonly primaryKey: string;
  /** The index on column B. */
  readonly index: string;
}

export interface JoinSide {
  readonly model: string;
  /** The model's relation field that goes through the table. */
  readonly relation: string;
  readonly constraint: string;
}

export interface IndexPart {
  readonly field: string;
  readonly descending: boolean;
  /** An operator class from a fixed list, as PostgreSQL names it. */
  readonly operatorClass?: string;
  /** Compares the text in lower case. */
  readonly folded?: true;
}

/** A test of one field. As in SQL, a null field neither equals a value nor differs from it. */
export interface IndexFilter {
  readonly field: string;
  readonly negated: boolean;
  readonly value: Literal | null;
}

export interface Index {
  readonly name: string;
  readonly kind: 'primary' | 'unique' | 'plain';
  readonly method: 'btree' | 'hash' | 'gin' | 'gist' | 'spgist' | 'brin';
  readonly parts: readonly IndexPart[];
  /** Covers only rows that are not soft-deleted, so that a deleted row frees its unique values. */
  readonly liveOnly: boolean;
  /** A partial index covers the rows that pass all of these. */
  readonly where?: readonly IndexFilter[];
  /** Terrace adds indexes for what rules filter on, for foreign keys and files, and beside a unique over `@db.Citext`. */
  readonly origin: 'declared' | 'policy' | 'relation' | 'file' | 'citext';
}

/** An expression with the text that it was written as. Its spans are offsets into that text. */
export interface Condition {
  readonly expression: Expression;
  readonly text: string;
}

export type Action = 'read' | 'create' | 'update' | 'post-update' | 'delete';

export interface Rule extends Condition {
  readonly effect: 'allow' | 'deny';
  /** `all` is expanded to read, create, update and delete. */
  readonly actions: readonly Action[];
  readonly line: number;
}

export interface Check extends Condition {
  readonly constraint: string;
  readonly message: string;
  /** The fields that the expression reads. */
  readonly fields: readonly string[];
}

export interface Model {
  readonly name: string;
  readonly doc?: string;
  readonly table: string;
  /** The path segment under `/api`. */
  readonly route: string;
  /** The stem of its permissions: `post` for `post.read`. */
  readonly permission: string;
  /** In the order of the source. */
  readonly fields: ReadonlyMap<string, Field>;
  /** The required fields that identify a record: the primary key, or else a unique. */
  readonly key: readonly string[];
  readonly indexes: readonly Index[];
  readonly checks: readonly Check[];
  /** `@@permissions` appears here as one allow rule for each action. */
  readonly rules: readonly Rule[];
  /** The `@version` field. */
  readonly version?: string;
  /** The optional DateTime field that marks a row as deleted. It is in `fields`, declared or not. */
  readonly softDelete?: string;
  readonly search?: { readonly fields: readonly string[]; readonly index: string };
  readonly list: { readonly default: number; readonly max: number };
  /** Absent with `@@audit(false)`; `track` narrows it to some fields. */
  readonly audit?: { readonly track?: readonly string[] };
  readonly emit?: readonly EventKind[];
  readonly renamedFrom?: string;
}

export type EventKind = 'created' | 'updated' | 'deleted';

export interface Enum {
  readonly name: string;
  readonly doc?: string;
  /** In the order of the source, which is also their sort order. */
  readonly values: readonly EnumValue[];
  readonly renamedFrom?: string;
}

export interface EnumValue {
  readonly name: string;
  /** What the column holds: the `@map` name, or else the name. */
  readonly stored: string;
  readonly doc?: string;
  readonly renamedFrom?: string;
}

/** A `type` block. */
export interface Shape {
  readonly name: string;
  readonly doc?: string;
  readonly members: ReadonlyMap<string, Member>;
}

export interface Role {
  readonly name: string;
  readonly doc?: string;
  readonly inherits: readonly string[];
  /** Such as `post.read`, `post.*` or `*`. */
  readonly permissions: readonly string[];
}
