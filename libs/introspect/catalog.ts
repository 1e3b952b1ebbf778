import { Problem } from '#problem';
import type { Queryable } from '#sql';

/** One PostgreSQL schema of somebody else's database. */
export interface Catalog {
  readonly namespace: string;
  readonly tables: readonly Table[];
  /** Those that the tables use, from whichever schema. */
  readonly enums: readonly EnumType[];
  /** Views, triggers and the like, for which the schema language has no words. */
  readonly others: readonly string[];
}

export interface Table {
  readonly name: string;
  readonly comment: string | null;
  readonly isPartitioned: boolean;
  readonly columns: readonly Column[];
  readonly indexes: readonly TableIndex[];
  readonly foreignKeys: readonly ForeignKey[];
}

export interface Column {
  readonly name: string;
  readonly comment: string | null;
  /** Of an element, beneath any domains, as `format_type` spells it. */
  readonly type: string;
  readonly enumId: string | null;
  readonly isList: boolean;
  readonly isRequired: boolean;
  readonly isIdentity: boolean;
  readonly isGenerated: boolean;
  /** SQL. */
  readonly default: string | null;
}

export interface TableIndex {
  readonly name: string;
  readonly kind: 'primary' | 'unique' | 'plain';
  readonly method: string;
  /** A part that is an expression has no column. */
  readonly parts: readonly { readonly column: string | null; readonly isDescending: boolean }[];
  /** SQL. */
  readonly where: string | null;
}

export interface ForeignKey {
  readonly name: string;
  readonly columns: readonly string[];
  /** Null when it is in another schema. */
  readonly target: string | null;
  readonly targetColumns: readonly string[];
  /** The letters of `pg_constraint`. */
  readonly onDelete: string;
  readonly onUpdate: string;
}

export interface EnumType {
  readonly id: string;
  readonly name: string;
  readonly labels: readonly string[];
}

const COLUMNS = `
  SELECT a.attname AS name, col_description(c.oid, a.attnum) AS comment, format_type(base.id, base.typmod) AS type,
         CASE WHEN base.kind = 'e' THEN base.id::text END AS "enumId", base.is_list AS "isList",
         a.attnotnull OR base.is_required AS "isRequired", a.attidentity <> '' AS "isIdentity",
         a.attgenerated <> '' AS "isGenerated", coalesce(pg_get_expr(d.adbin, c.oid), base.fallback) AS default
    FROM pg_attribute a
    LEFT JOIN pg_attrdef d ON (d.adrelid, d.adnum) = (c.oid, a.attnum),
    LATERAL (
      WITH RECURSIVE layer (depth, id, typmod, is_list, is_required, fallback) AS (
        SELECT 0, a.atttypid, a.atttypmod, false, false, NULL::text COLLATE "C"
        UNION ALL
        SELECT depth + 1, CASE WHEN t.typtype = 'd' THEN t.typbasetype ELSE t.typelem END,
               greatest(typmod, t.typtypmod), is_list OR t.typtype <> 'd', is_required OR (t.typnotnull AND NOT is_list),
               coalesce(fallback, CASE WHEN NOT is_list THEN t.typdefault END)
          FROM layer JOIN pg_type t ON t.oid = id
         WHERE t.typtype = 'd' OR (t.typcategory = 'A' AND t.typstorage <> 'p' AND NOT is_list))
      SELECT layer.*, t.typtype AS kind FROM layer JOIN pg_type t ON t.oid = id ORDER BY depth DESC LIMIT 1) base
   WHERE a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
   ORDER BY a.attnum`;

const INDEXES = `
  SELECT own.relname AS name, am.amname AS method, pg_get_expr(i.indpred, c.oid) AS where,
         CASE WHEN i.indisprimary THEN 'primary' WHEN i.indisunique THEN 'unique' ELSE 'plain' END AS kind,
         ARRAY(SELECT json_build_object('column', a.attname, 'isDescending', i.indoption[place] & 1 = 1)
                 FROM generate_series(0, i.indnkeyatts - 1) place
                 LEFT JOIN pg_attribute a ON (a.attrelid, a.attnum) = (c.oid, i.indkey[place])
                ORDER BY place) AS parts
    FROM pg_index i JOIN pg_class own ON own.oid = i.indexrelid JOIN pg_am am ON am.oid = own.relam
   WHERE i.indrelid = c.oid AND i.indisvalid
   ORDER BY NOT i.indisprimary, NOT i.indisunique, own.relname`;

function columnNames(table: string, numbers: string): string {
  return `ARRAY(SELECT attname FROM unnest(${numbers}) WITH ORDINALITY part (number, place)
                  JOIN pg_attribute ON (attrelid, attnum) = (${table}, number) ORDER BY place)`;
}

const FOREIGN_KEYS = `
  SELECT k.conname AS name, ${columnNames('c.oid', 'k.conkey')} AS columns,
         CASE WHEN target.relnamespace = c.relnamespace THEN target.relname END AS target,
         ${columnNames('target.oid', 'k.confkey')} AS "targetColumns",
         k.confdeltype AS "onDelete", k.confupdtype AS "onUpdate"
    FROM pg_constraint k JOIN pg_class target ON target.oid = k.confrelid
   WHERE k.conrelid = c.oid AND k.contype = 'f' AND k.conparentid = 0
   ORDER BY k.conkey, k.conname`;

const OWN_RELATIONS = `
  SELECT * FROM pg_class c
   WHERE relnamespace = $1 AND NOT relispartition
     AND NOT EXISTS (SELECT FROM pg_depend WHERE (classid, objid, deptype) = ('pg_class'::regclass, c.oid, 'e'))`;

const TABLES = `
  SELECT c.relname AS name, obj_description(c.oid, 'pg_class') AS comment, c.relkind = 'p' AS "isPartitioned",
         to_json(ARRAY(SELECT found FROM (${COLUMNS}) found)) AS columns,
         to_json(ARRAY(SELECT found FROM (${INDEXES}) found)) AS indexes,
         to_json(ARRAY(SELECT found FROM (${FOREIGN_KEYS}) found)) AS "foreignKeys"
    FROM (${OWN_RELATIONS}) c WHERE c.relkind IN ('r', 'p') ORDER BY c.relname`;

const OTHERS = `
  WITH own AS (${OWN_RELATIONS})
  SELECT format('The %s %s', CASE relkind WHEN 'f' THEN 'foreign table' ELSE 'view' END, relname) AS what
    FROM own WHERE relkind IN ('v', 'm', 'f')
  UNION ALL
  SELECT format('The constraint %s on %s, %s,', conname, relname, pg_get_constraintdef(k.oid))
    FROM own JOIN pg_constraint k ON conrelid = own.oid WHERE contype IN ('c', 'x')
  UNION ALL
  SELECT format('The constraint %s on the domain %s, %s,', conname, contypid::regtype, pg_get_constraintdef(k.oid))
    FROM pg_constraint k WHERE contype = 'c' AND contypid IN (SELECT atttypid FROM own JOIN pg_attribute ON attrelid = own.oid)
  UNION ALL
  SELECT format('The trigger %s on %s', tgname, relname) FROM own JOIN pg_trigger ON tgrelid = own.oid WHERE NOT tgisinternal
  UNION ALL
  SELECT format('The row security policy %s on %s', polname, relname) FROM own JOIN pg_policy ON polrelid = own.oid
  ORDER BY 1`;

const ENUMS = `
  SELECT t.oid::text AS id, t.typname AS name,
         ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) AS labels
    FROM pg_type t WHERE t.oid = ANY ($1) ORDER BY t.typname, t.oid`;

export async function readCatalog(database: Queryable, namespace: string): Promise<Catalog> {
  const filled = await database.query<{ id: number; name: string }>({
    text: `SELECT oid AS id, nspname AS name FROM pg_namespace n
            WHERE nspname !~ '^pg_|^information_schema$'
              AND EXISTS (SELECT FROM pg_class WHERE relnamespace = n.oid AND relkind IN ('r', 'p')) ORDER BY nspname`,
  });
  const id = filled.find(({ name }) => name === namespace)?.id;
  if (id === undefined) {
    const names = filled.slice(0, 20).map(({ name }) => name);
    const advice = names.length > 0 ? ` These have some: ${names.join(', ')}.` : '';
    throw new Problem('not_found', `The database has no tables in a schema named ${namespace}.${advice}`);
  }
  const tables = await database.query<Table>({ text: TABLES, values: [id] });
  const enumIds = tables.flatMap(({ columns }) => columns.flatMap(({ enumId }) => enumId ?? []));
  const enums = await database.query<EnumType>({ text: ENUMS, values: [enumIds] });
  const others = await database.query<{ what: string }>({ text: OTHERS, values: [id] });
  return { namespace, tables, enums, others: others.map(({ what }) => what) };
}
