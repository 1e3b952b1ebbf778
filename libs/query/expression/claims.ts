import { isList, type Expression, type Member, type Schema, type ValueType } from '#schema';
import { parseClaim, parseText } from '#values';
import type { Principal } from '../principal.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { sqlTypeOf, uuidOrNull, type Operand } from './operand.ts';

type Known = string | readonly string[] | null;

/** A claim as parameter text. One that is missing, or does not fit its declared type, is null. */
export function claimValue(schema: Schema, principal: Principal, name: string): Known {
  if (principal.kind !== 'user') return null;
  const member = schema.claims.get(name);
  if (!member) return name === 'id' ? principal.id : principal.email;
  const value = Object.hasOwn(principal.claims, name) ? principal.claims[name] : undefined;
  if (value === undefined || value === null) return null;
  if (!member.list) return parseClaim(schema, member, value) ?? null;
  if (!Array.isArray(value)) return null;
  const items = value.flatMap((item) => parseClaim(schema, member, item) ?? []);
  return items.length === value.length ? items : null;
}

export function claimOperand(sql: SqlBuilder, name: string, type: ValueType): Operand {
  const { schema } = sql;
  return principalOperand(sql, sqlTypeOf(type), isList(type), (principal) => claimValue(schema, principal, name));
}

/** The scopes on which the principal holds the role at the time of the request. */
export function grantedScopes(sql: SqlBuilder, { role, model, scope }: Expression & { kind: 'hasGrant' }): Operand {
  const { schema } = sql;
  const member = memberOf(scope.type);
  return principalOperand(sql, sqlTypeOf(scope.type), true, (principal) => {
    if (principal.kind !== 'user') return [];
    const now = Date.now();
    return principal.grants.flatMap((grant) => {
      if (grant.role !== role || (grant.model !== null && grant.model !== model)) return [];
      if (grant.expiresAt !== null && grant.expiresAt <= now) return [];
      const parsed = parseText(schema, member, grant.scope);
      return 'value' in parsed ? [parsed.value] : [];
    });
  });
}

function principalOperand(
  sql: SqlBuilder,
  sqlType: string,
  list: boolean,
  read: (principal: Principal) => Known,
): Operand {
  const suffix = list ? '[]' : '';
  return {
    sql: sql.parameter(sqlType + suffix, ({ principal }) => read(principal)),
    sqlType,
    list,
    asUuid: () => sql.parameter(`uuid${suffix}`, ({ principal }) => asUuids(read(principal))),
  };
}

export function asUuids(known: unknown): unknown {
  return Array.isArray(known) ? known.map(uuidOrNull) : uuidOrNull(known);
}

function memberOf(type: ValueType): Member {
  return {
    name: 'scope',
    type: type.kind === 'null' ? { kind: 'scalar', scalar: 'String' } : type,
    list: false,
    optional: false,
    transforms: [],
    validators: [],
  };
}
