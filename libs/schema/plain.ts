import { sqlTypeOf } from './check/column-types.ts';
import type { Field, Member, Model, ScalarField } from './schema.ts';

// For rows and fields that no schema declares, so that they can be checked and compiled like those that one does.

/** A field with no attribute but those of the member. */
export function plainField(member: Pick<Member, 'name' | 'type'> & Partial<Member>, column: string): ScalarField {
  return {
    list: false,
    optional: false,
    transforms: [],
    validators: [],
    ...member,
    kind: 'scalar',
    column,
    sqlType: sqlTypeOf(member.type, member.list ?? false),
    updatedAt: false,
    readOnly: false,
    writeOnly: false,
    serverOnly: false,
    pii: false,
    sensitive: false,
    rules: [],
  };
}

export function tablelessModel(name: string, fields: readonly Field[]): Model {
  return {
    name,
    table: '',
    route: '',
    permission: '',
    fields: new Map(fields.map((field) => [field.name, field])),
    key: [],
    indexes: [],
    checks: [],
    rules: [],
    list: { default: 1, max: 1 },
  };
}
