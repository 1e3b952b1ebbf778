import { modelNamed, relationNamed, type Model } from '#schema';
import { hop } from '../expression/scope.ts';
import { CALLER_VIEW } from '../policy/field-policy.ts';
import { restorable, visible } from '../policy/row-policy.ts';
import type { Parameters } from '../request/parameters.ts';
import type { Id } from '../request/target.ts';
import type { SqlBuilder } from '../sql/builder.ts';
import { and } from '../sql/logic.ts';
import { fromItem, newRow, type Row } from '../sql/row.ts';
import { idSql } from './id.ts';

/** The rows that a route reads from: a model's, or those that one record is related to. */
export interface Source {
  readonly model: string;
  readonly parent?: { readonly model: string; readonly id: Id; readonly relation: string };
  /** The deleted rows, in place of the live ones. */
  readonly trash: boolean;
}

export interface SourceSql {
  readonly row: Row;
  readonly from: string;
  /** It may refer to the parent. */
  readonly condition: string;
  /** Finds the parent, which must be there and visible for the source to be. */
  readonly parent?: { readonly from: string; readonly condition: string };
}

/** `trash` is a parameter only where there is one, so elsewhere a field of that name filters as any other does. */
export function takeTrash(model: Model, parameters: Parameters): boolean {
  return model.softDelete !== undefined && parameters.takeBoolean('trash');
}

export function sourceSql(sql: SqlBuilder, { model, parent, trash }: Source): SourceSql {
  const view = trash ? { ...CALLER_VIEW, row: restorable } : CALLER_VIEW;
  if (!parent) {
    const row = newRow(sql, modelNamed(sql.schema, model));
    return { row, from: fromItem(sql, row), condition: view.row(sql, row) };
  }
  const owner = newRow(sql, modelNamed(sql.schema, parent.model));
  return {
    ...hop(sql, view, owner, relationNamed(owner.model, parent.relation)),
    parent: { from: fromItem(sql, owner), condition: and(idSql(sql, owner, parent.id), visible(sql, owner)) },
  };
}
