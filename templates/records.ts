import type { Change, Models } from './schema.ts';
import type { Json } from './values.ts';

export type ModelName = keyof Models;
export type Id<Model extends ModelName> = Models[Model]['id'];
export type Row<Model extends ModelName> = Models[Model]['fields'];
export type Create<Model extends ModelName> = Models[Model]['create'];
export type Patch<Model extends ModelName> = Models[Model]['patch'];
export type FieldName<Model extends ModelName> = keyof Row<Model> & string;
export type RelationName<Model extends ModelName> = keyof Models[Model]['relations'] & string;

type RelationOf<Model extends ModelName, Name> = Models[Model]['relations'][Name & RelationName<Model>];
export type Target<Model extends ModelName, Name> =
  RelationOf<Model, Name> extends { model: infer Other extends ModelName } ? Other : never;
export type IsToMany<Model extends ModelName, Name> = RelationOf<Model, Name> extends { list: true } ? true : false;

type RelatedFilters<Model extends ModelName> = {
  [
    Path in {
      [Name in RelationName<Model>]: `${Name}.${keyof Models[Target<Model, Name>]['filters'] & string}`;
    }[RelationName<Model>]
  ]?: Path extends `${infer Name}.${infer Field}`
    ? Models[Target<Model, Name>]['filters'][Field & keyof Models[Target<Model, Name>]['filters']]
    : never;
};

/** Filters that must all pass, or an expression. Never put a user's input into an expression. */
export type Where<Model extends ModelName> =
  | string
  | (Partial<Models[Model]['filters']> &
      RelatedFilters<Model> & { [Name in RelationName<Model>]?: { isnull: boolean } });

export type Sort<Model extends ModelName> = `${'' | '-'}${FieldName<Model> | `${RelationName<Model>}.${string}`}`;

export interface Matching<Model extends ModelName> {
  where?: Where<Model>;
  search?: string;
  /** The soft-deleted records, in place of the live ones. */
  trash?: boolean;
}

export interface Paging {
  limit?: number;
  offset?: number;
  cursor?: string | null;
  count?: boolean;
}

export interface Listing<Model extends ModelName> extends Matching<Model>, Paging {
  sort?: Sort<Model> | readonly Sort<Model>[];
}

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
  /** With `count`. */
  total?: number;
}

/** A record with these fields, and with the relations of `Includes`, which has the form of the client's `include`. */
export type Selected<Model extends ModelName, Field, Includes> = Flat<
  Pick<Row<Model>, Field & keyof Row<Model>> & {
    -readonly [Name in keyof Includes]: Related<Model, Name, Includes[Name]>;
  }
>;

/** A to-one relation is null too when the caller may not read its record. */
type Related<Model extends ModelName, Name, Options> =
  IsToMany<Model, Name> extends true
    ? Nested<Target<Model, Name>, Options>[]
    : Nested<Target<Model, Name>, Options> | null;

type Nested<Model extends ModelName, Options> = Selected<
  Model,
  Options extends { fields: readonly (infer Field)[] } ? Field : FieldName<Model>,
  Options extends { include: infer Includes } ? Includes : unknown
>;

type Flat<Members> = { [Name in keyof Members]: Members[Name] } & {};

export interface Aggregation<Model extends ModelName> extends Matching<Model>, Paging {
  /** Fields, paths through to-one relations, or periods such as `createdAt__month`. */
  groupBy?: readonly (FieldName<Model> | `${FieldName<Model>}__${string}` | `${RelationName<Model>}.${string}`)[];
  sum?: readonly FieldName<Model>[];
  avg?: readonly FieldName<Model>[];
  min?: readonly FieldName<Model>[];
  max?: readonly FieldName<Model>[];
  having?: string;
  sort?: string | readonly string[];
}

export type Group<Model extends ModelName> = { group?: { [name: string]: Json }; count: number } & {
  [Measure in 'sum' | 'avg' | 'min' | 'max']?: { [Field in FieldName<Model>]?: string | number | null };
};

export type ChangeEvent<Type extends Change = Change> = Type extends `${infer Model extends ModelName}.${infer Kind}`
  ? { id: string; type: Type; timestamp: string; recordId: string; data: Kind extends 'deleted' ? null : Row<Model> }
  : never;
