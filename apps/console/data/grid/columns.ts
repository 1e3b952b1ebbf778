import type { OutlineField, OutlineModel, OutlineRelation } from '#codegen';
import { relationAt, targetOf, typeLabel, type Catalog } from '../models/catalog.ts';
import { labelFields } from '../models/label.ts';
import { isNumberField } from '../values/draft.ts';
import { momentKind } from '../values/moment-text.ts';
import { shownFields } from '../view/list-parameters.ts';
import type { View } from '../view/view.ts';

export const ROW_HEIGHT = 34;
export const HEADER_HEIGHT = 36;
/** Of the first column, which selects and opens a row. */
export const LEAD_WIDTH = 64;

export interface Column {
  readonly field: OutlineField;
  readonly relation: OutlineRelation | undefined;
  readonly width: number;
  /** Amounts line up at their end. Keys are not amounts. */
  readonly isAmount: boolean;
}

function valueWidth(field: OutlineField): number {
  if (field.list) return 220;
  if (field.kind === 'DateTime') return momentKind(field) === 'instant' ? 240 : 130;
  if (field.kind === 'Boolean' || field.kind === 'Int') return 96;
  if (field.kind === 'BigInt') return 180;
  return isNumberField(field) || field.kind === 'Enum' || field.kind === 'Bytes' ? 140 : 220;
}

/** The key leads and the stamps come last: a mixin often declares them first, and they would fill the window. */
function rankOf({ key, updatedAt, default: fallback }: OutlineField): number {
  return key ? 0 : updatedAt || fallback?.kind === 'now' ? 2 : 1;
}

export function columnsOf(catalog: Catalog, model: OutlineModel, view: View): Column[] {
  const naming = labelFields(model);
  const fields = shownFields(model, view).toSorted((a, b) => rankOf(a) - rankOf(b));
  return fields.map((field) => {
    const relation = relationAt(model, field.name);
    const isNamed = relation && labelFields(targetOf(catalog, relation)).length > 0;
    const headerWidth = field.name.length * 7.5 + typeLabel(field).length * 6.5 + (field.key ? 76 : 60);
    const wanted = isNamed ? 220 : naming.join() === field.name ? 280 : valueWidth(field);
    return {
      field,
      relation,
      width: view.widths.get(field.name) ?? Math.round(Math.max(wanted, Math.min(headerWidth, 320))),
      isAmount: isNumberField(field) && !field.list && !field.key && !field.relation,
    };
  });
}
